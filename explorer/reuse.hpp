// Reuse of freed memory, which is what makes the ABA problem.
//
// Reuse shows only when a dangling pointer is compared with a pointer to a newer object. So the first search
// gives every object a fresh address, and notes those pairs. Only if there are any do further searches let
// the newer object take the older one's block, until no new pair turns up. They add errors, but no executions
// to the count.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// Could the allocation `newer` be given the block of the allocation `older`?
bool fits(const Event& older, const Event& newer);

/// Adds to `reuses` the objects of `execution` that were compared, and of which one could lie in the other's
/// block.
void findReuses(const Execution& execution, std::set<Reuse>& reuses);

/// Adds to `result` what the pairs in it lead to.
void exploreReuse(const Program& program, SearchOptions options, const Searcher& search, Result& result);

}  // namespace fencepost
