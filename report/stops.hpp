// What to tell the user of a search that did not come to its end.
#pragma once

#include "report/report.hpp"

namespace fencepost {

/// For a source that is refused, or whose search is cut.
inline constexpr std::string_view runHint =
    "'fencepost run' tests a program of any size and with any library, on random schedules.";

/// For a search that stopped after an error by default.
void mentionKeepGoing(Report& report);

/// Says what a source's search did cover, and what to try, if it ran out of time or events.
void explainStop(const Coverage& coverage, const std::vector<std::string>& compilerFlags, Report& report);

}  // namespace fencepost
