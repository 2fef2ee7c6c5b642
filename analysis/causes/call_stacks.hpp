// Events keep no call stack. The calls that were inlined are in their instruction, and a replay finds the
// others.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// The user's own functions that are running at `site`, innermost first. `search` has made `execution`, and
/// has the assumptions of its result.
std::vector<Frame> callStackOf(const Program& program, const SearchOptions& search,
                               const Execution& execution, const Fault::Site& site);

}  // namespace fencepost
