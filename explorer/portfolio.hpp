// Chooses between DPOR and the merging of states, for a source whose counts do not matter.
//
// Neither is always faster, so they take turns with budgets of work that grow, and the first to finish
// wins. Work is counted, not timed, so the winner is the same in every run and in every shard.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// Covers the executions in which `sb ∪ asw ∪ rf` is acyclic.
Result searchAcyclic(const Program& program, const SearchOptions& options);

}  // namespace fencepost
