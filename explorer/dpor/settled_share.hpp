#pragma once

#include "explorer/dpor/graph.hpp"
#include "explorer/footprints.hpp"

namespace fencepost::dpor {

/// Guesses the share of all executions that the search can still reach from `graph`.
///
/// The path to a node understates that share, because a revisit deep in the tree removes events and opens
/// their choices again. So this counts only the choices of events that no revisit can remove.
double settledShare(const Graph& graph, const Footprints& footprints);

}  // namespace fencepost::dpor
