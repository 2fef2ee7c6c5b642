// Events keep no call stack. The calls that were inlined are in their instruction, and a replay finds the
// others.
#pragma once

#include "core-lang/execution/faults.hpp"

namespace fencepost {

/// The user's own functions that are running at `site`, innermost first.
std::vector<Frame> callStackOf(const Program& program, const Execution& execution, const Fault::Site& site);

}  // namespace fencepost
