// The check behind the reduction `brief-locks`: an iteration that takes a mutex and gives it back is a spin,
// unless some other thread has seen the mutex held.
//
// A thread sees that by failing to lock it. That does not matter if the failure lies in a spin of its own:
// the twin execution lacks both iterations. Otherwise the iteration has had an effect, and the search starts
// again with every lock counted as one.
#pragma once

#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/assumptions.hpp"

namespace fencepost {

/// Throws a `Refinement` if a thread has stopped at a spin that another has seen.
void checkBriefLocks(const Program& program, const Assumptions& assumptions, const Execution& execution);

}  // namespace fencepost
