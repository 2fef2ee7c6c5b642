// The few warnings of Clang's that bear on a verdict. All others are off, and so are the errors that newer
// releases make of old C.
#pragma once

#include <string>
#include <vector>

#include "core-lang/ir/program.hpp"

namespace fencepost {

std::vector<std::string> warningFlags();

/// Adds to `program` the caveats for what Clang has `said` of the user's files.
/// Throws `InputError` for an OpenMP pragma, which Clang has ignored.
void heedWarnings(Program& program, std::string_view said);

}  // namespace fencepost
