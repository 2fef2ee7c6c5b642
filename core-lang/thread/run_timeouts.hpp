// Timed waits on condition variables. Each may be notified, time out or wake spuriously.
//
// A thread often waits again after a time-out, so this finds the spin in that. The round of such a spin runs
// from one wait to the next, where the thread holds no mutex. It is in vain if the thread has changed
// nothing, has gone round a loop with the same registers, and has read the same on its way from that loop's
// head to the wait.
#pragma once

#include "core-lang/thread/run.hpp"

namespace fencepost {

template <class Domain>
bool Run<Domain>::timedWait(const Instruction& in) {
  const LastTimedWait& last = thread_.timedWait;
  const bool repeats = last.site == thread_.next && last.idle && last.expectedReads == thread_.reads &&
                       last.mutexes == thread_.heldMutexes.size();
  if (!repeats) {
    action_.count = static_cast<std::uint32_t>(TimedOutcome::RedundantTimeout);
    return yield(ActionKind::Choose);
  }
  // After a spurious wake-up, the thread is where it would be without.
  if (last.outcome == TimedOutcome::Spurious) return yield(ActionKind::Discard);
  return define(in, number(static_cast<Value>(TimedOutcome::RedundantTimeout)));
}

template <class Domain>
void Run<Domain>::noteTimedWait(TimedOutcome outcome) {
  thread_.timedWait = {.site = thread_.next,
                       .outcome = outcome,
                       .idle = outcome == TimedOutcome::TimedOut || outcome == TimedOutcome::Spurious,
                       .events = thread_.events,
                       .mutexes = static_cast<std::uint32_t>(thread_.heldMutexes.size()),
                       .reads = thread_.reads};
}

template <class Domain>
void Run<Domain>::noteRound(const Loop& loop, bool progressed) {
  LastTimedWait& last = thread_.timedWait;
  if (!last.idle || saved(loop, Events) >= last.events) return;
  last.idle = !progressed;
  last.expectedReads = thread_.reads + (last.reads - saved(loop, Reads));
}

/// Adds a value that was read to the thread's digest of them.
template <class Domain>
void Run<Domain>::noteRead(Word value) {
  const std::optional<Value> known = domain_.known(value);
  thread_.timedWait.idle = thread_.timedWait.idle && known;
  const Value product = (known.value_or(0) + 1) * 0x9E3779B97F4A7C15 + action_.address.bits;
  thread_.reads += (product ^ product >> 29U) * 0xBF58476D1CE4E5B9;
}

}  // namespace fencepost
