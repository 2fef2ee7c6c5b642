// The reduction `independent-parts`.
//
// Groups of a litmus test's threads that share no location. Every axiom forbids a cycle of edges that stay
// within a thread or a location, so an execution of the test is any execution of each group, and the counts
// multiply. That spares the search for load buffering, which is slow, all the combinations of independent
// cycles.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// Nothing if there is only one group, or if the caller needs whole executions: for an error, a cut, a
/// visitor or a shard.
std::optional<Result> searchByParts(const Program& program, const SearchOptions& options,
                                    const Searcher& searchPart);

}  // namespace fencepost
