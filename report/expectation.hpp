// A test's own statement of its result, in a comment:
//
//     @expect: never, 3 executions
//     @expect c11 c20: sometimes, data-race
//
// The last line that names the model, or names none, applies.
#pragma once

#include "report/report.hpp"

namespace fencepost {

/// The claims that apply under `model`. Throws `InputError` if any such line of the file is malformed.
std::optional<std::string> expectationOf(const SourceFile& file, std::string_view model);

/// If `line` states an expectation, makes it claim only that there is no error.
void expectNoErrors(std::string& line);

struct Assessment {
  Status status = Status::Ok;
  std::string message;
};

/// Nothing if the report has no expectation.
std::optional<Assessment> assess(const Report& report);

/// By the expectation if there is one.
Status statusOf(const Report& report);

/// Does the expectation say how many executions there are?
bool statesCount(std::string_view expectation);

}  // namespace fencepost
