// What the engine asks of the instruction at which a thread stands.
#pragma once

#include "explorer/states/local_states.hpp"

namespace fencepost::states {

inline bool isAtMutex(const LocalState& at) { return at.instruction->isMutexAccess(); }

inline bool waitsOnAtomicOrTime(const LocalState& at) {
  const Instruction& in = *at.instruction;
  return in.sleeps() || in.isClockAccess() || in.opcode == Opcode::Delay;
}

/// Is it at a join that the program did not ask for?
inline bool isAtImplicitJoin(const LocalState& at) {
  return at.instruction->opcode == Opcode::Join && at.instruction->variant == Variant::ImplicitJoin;
}

/// The library's models mark three kinds of access whose order does not matter: an arrival at a barrier that
/// does not ask who came last, a signal that ends a wait, and the waiter's poll for that signal.
inline bool isAtCommutingSync(const LocalState& at) { return at.instruction->commutes(); }

// These are for an access that `isAtCommutingSync`.
/// How many threads the barrier takes, or 0 if this is no arrival.
inline Value barrierSizeAt(const LocalState& at) { return at.barrierSize; }
inline bool isAtPoll(const LocalState& at) { return at.instruction->operation != Operator::Add; }
inline bool isAtSignal(const LocalState& at) { return !isAtPoll(at) && barrierSizeAt(at) == 0; }

}  // namespace fencepost::states
