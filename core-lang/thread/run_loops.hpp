// Tells a spin from a round that gets somewhere, and counts rounds against the bound.
//
// A round is a spin if it leaves memory, and the registers that steer the thread, as they were. Any execution
// with such a round has a twin without it, with the same errors and results. run_effects.hpp says what counts
// as leaving memory as it was, and `Loop` which registers steer.
#pragma once

#include "core-lang/thread/run_patience.hpp"

namespace fencepost {

template <class Domain>
bool Run<Domain>::beginIteration(const Instruction& in, Value iterations) {
  const Loop& loop = program_.loops[in.detail];
  const bool isFirst = in.opcode == Opcode::EnterLoop;
  at(loop.saved, Iterations) = number(iterations);
  at(loop.saved, Changes) = thread_.changes;
  at(loop.saved, Events) = number(thread_.events);
  at(loop.saved, AtomicEvents) = number(thread_.atomicEvents);
  at(loop.saved, LastReads) = number(isFirst ? 0 : thread_.reads - saved(loop, Reads));
  at(loop.saved, Reads) = number(thread_.reads);
  at(loop.saved, Excuses) = number(thread_.excuses);
  for (std::size_t i = 0; i < loop.carried.size(); ++i)
    at(loop.saved, Loop::counters + i) = at(loop.carried[i]);
  if (loop.retryCounters != 0 && reduces()) beginPatientRound(loop);
  return jump(in.target);
}

/// In a search that merges states, rounds that differ only in what does not steer are one.
template <class Domain>
bool Run<Domain>::forgetRound(const Instruction& in) {
  const Loop& loop = program_.loops[in.detail];
  for (std::size_t i = loop.controlRelevant + loop.retryCounters; i < loop.carried.size() && !loop.finite;
       ++i)
    at(loop.carried[i]) = number(0);
  if constexpr (merges) {
    if (in.opcode == Opcode::RepeatLoop) {
      domain_.seen.repeat = thread_.next;
      domain_.seen.repeatOrigin = origin();
    }
  }
  return jump(in.target);
}

template <class Domain>
std::optional<Value> Run<Domain>::moved(const Loop& loop, std::size_t first, std::size_t last) {
  std::optional<Value> differs = 0;
  for (std::size_t i = first; i < last && differs == 0U; ++i)
    differs = differ(at(loop.saved, Loop::counters + i), at(loop.carried[i]));
  return differs;
}

template <class Domain>
bool Run<Domain>::repeat(const Instruction& in) {
  const Loop& loop = program_.loops[in.detail];
  if (thread_.round.replayed && thread_.round.loop == &loop) {
    thread_.round.replayed = 0;
    return jump(in.target);
  }
  const std::size_t watched = reduces() ? loop.controlRelevant + loop.retryCounters : loop.carried.size();
  const std::optional<Value> progressed = moved(loop, 0, watched);
  if (!progressed) return false;
  // What a loop that moves on has changed is asked only where the answer is used: it may take a guess.
  const std::optional<Value> changed =
      *progressed == 0 || loop.counted ? differ(at(loop.saved, Changes), thread_.changes) : 1;
  if (!changed) return false;
  noteRound(loop, *progressed != 0);
  if (*progressed == 0 && *changed == 0) {
    if (saved(loop, Excuses) != thread_.excuses || moved(loop, watched, loop.carried.size()) != 0U)
      thread_.observations.noteReduction();
    action_.count = thread_.events - static_cast<std::uint32_t>(saved(loop, Events));
    return yield(ActionKind::Spin);
  }
  if (*progressed != 0) thread_.idleSinceWakeUp = false;
  const bool sameAsLast = *changed == 0 && thread_.reads - saved(loop, Reads) == saved(loop, LastReads);
  if (loop.retryCounters != 0 && reduces()) {
    const std::optional<Value> steered = moved(loop, 0, loop.controlRelevant);
    if (!steered) return false;
    if (*steered != 0 || *changed != 0) throw BusyLoop(in.detail);
    if (isRepeatable(loop, sameAsLast)) {
      thread_.observations.noteReduction();
      thread_.round.replayed = 0;
      return jump(in.target);
    }
  }
  // A loop that synchronises while its registers stand still is polling, whatever its exit tests.
  const bool polls = *progressed == 0 && saved(loop, AtomicEvents) != thread_.atomicEvents;
  const bool counts = polls || (loop.counted ? sameAsLast : loop.bounded);
  const Value bound =
      loop.counted && !polls ? std::max(unroll_.count, limits::repeatedRounds) : unroll_.count;
  if (counts && !loop.finite && saved(loop, Iterations) >= bound) return cut(Limit::Unroll);
  return beginIteration(in, saved(loop, Iterations) + (counts ? 1 : 0));
}

}  // namespace fencepost
