// Would a higher bound let a loop that was cut run to its end?
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// The places of the cut loops that go round a thousand times more if their thread sees nothing new. No bound
/// is likely to be enough for those. It only chooses what to advise, and looks at a few executions.
std::set<Position> endlessLoops(const Program& program, SearchOptions options, const Result& result);

}  // namespace fencepost
