// Standard output, standard error, and the files that commands write.
#pragma once

#include <string>
#include <string_view>

#include "base/command_error.hpp"
#include "base/counts.hpp"
#include "explorer/monitor.hpp"
#include "report/palette.hpp"
#include "report/status.hpp"

namespace fencepost {

/// The exit codes. Over many files, the most severe one is the command's.
enum class Exit : int { Ok = 0, Found = 1, BadInput = 2, Incomplete = 3 };

Exit exitFor(Status status);
Exit worseOf(Exit a, Exit b);

/// Coloured if standard output is a terminal and `NO_COLOR` is not set.
Palette terminalPalette();

void writeOut(std::string_view text);
void writeError(std::string_view text);
/// Writes all of `contents`, or leaves `path` as it was.
void writeFile(const std::string& path, std::string_view contents);

/// Makes the first Ctrl-C stop searches, and a closed pipe an ordinary error.
void handleSignals();
bool wasInterrupted();
/// Lets the work after a search go on, until the next interrupt.
void forgetInterrupt();

/// Settings for a search that stops on Ctrl-C or after `seconds` (0 for never), and shows its progress
/// on a terminal in `units`.
Monitor::Settings watching(double seconds, std::string_view units = "executions");

}  // namespace fencepost
