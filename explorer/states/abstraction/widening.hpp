// Widening of a history in which a loop stores the same few values again and again, so that it stays finite.
//
// Invariant: a run of `widened` messages stands for any sequence of their values. They share the token of the
// first, and each releases only what all its originals did. So a thread that could read an original can read
// its value, and learns no more from it. That only adds executions. A write into the run is not modelled, and
// makes the engine give up.
#pragma once

#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {

/// Does the history of `location` have `value` so often that an endless loop may be storing it?
bool keepsRepeating(const State& state, Address location, Value value);

/// Replaces a part of the history that repeats by one message for each value. The last two stay exact.
void widen(State& state, Address location);

}  // namespace fencepost::states
