// The checks behind the reductions `restoring-writes` and `repeated-stores`, on an execution in which threads
// have stopped at spins.
//
// An iteration that writes and takes that back is a spin, unless another thread has read the value in
// between, or has written in between. That does not matter if it did so in a spin of its own, whose writes
// lie within those of the first: the twin execution lacks both iterations. Otherwise the search starts again,
// and unrolls that loop.
//
// Not checked: a thread that learns, without synchronising, that the loop has been left, and only then reads
// such a value as a stale one. docs/reductions.md has this limit of every spin.
#pragma once

#include "core-lang/execution/faults.hpp"
#include "core-lang/ir/assumptions.hpp"

namespace fencepost {

/// Throws a `Refinement` if a thread has stopped at a spin that another has seen.
void checkRestoringWrites(const Program& program, const Assumptions& assumptions, const Execution& execution);

/// Throws a `Refinement` if a store in a spin is part of `race`, which the user accepts. What follows such a
/// race is not undefined, so each repetition of the store can matter.
void checkAcceptedRace(const Assumptions& assumptions, const Execution& execution, const Fault& race);

}  // namespace fencepost
