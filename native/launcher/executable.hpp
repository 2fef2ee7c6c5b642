// The program of a run, and what to say if it is not built for one.
#pragma once

#include "native/launcher/launch.hpp"

namespace fencepost {

/// Finds the command's program as a shell would. Throws `CommandError` if there is none, or if it is plain
/// already that it cannot run with the library.
std::filesystem::path findProgram(const std::vector<std::string>& command);

/// Why no instrumented code ran with the library, and how to build the program.
std::string whyNotInstrumented(const Launch& launch, const RunOutcome& outcome);

}  // namespace fencepost
