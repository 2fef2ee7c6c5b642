// Which writes of a source are no lasting effect, so that a round with only those is a spin.
//
// - A plain store of the value that the thread last stored there, if it has released nothing since. Another
// thread
//   that could tell the two stores apart would race with the first.
// - The same for an atomic store to an object that no other thread can know of yet.
// - Stores to the thread's own arrays that cancel each other.
// - Taking a mutex and giving it back. Only a failed attempt to lock can see that: execution/brief_locks.hpp.
#pragma once

#include "core-lang/thread/run.hpp"

namespace fencepost {

/// An odd number that looks random. Sums of multiples of these are 0 only if they cancel one by one.
constexpr Value weightOf(Value seed) {
  const Value product = (seed + 1) * 0x9E3779B97F4A7C15;
  return (product ^ product >> 31U) * 0xBF58476D1CE4E5B9 | 1U;
}

template <class Domain>
void Run<Domain>::noteStore(const Instruction& in) {
  constexpr std::size_t mostRemembered = 8;
  if (!reduces()) return noteChange();
  // Where races are accepted, a plain store can publish an object.
  const bool isHidden =
      program_.acceptedRaces.empty() && std::ranges::count(thread_.unpublished, action_.address.base()) != 0;
  if (in.order != Order::Plain && !isHidden) return notePublication(), noteChange();
  std::vector<OwnWrite<Word>>& writes = thread_.ownWrites;
  const auto overlaps = [&](const OwnWrite<Word>& write) {
    return write.address < action_.address + action_.width && action_.address < write.address + write.width;
  };
  const auto last = std::ranges::find_if(writes, overlaps);
  if (last != writes.end() && last->address == action_.address && last->width == action_.width &&
      !action_.uninitialised && last->value == action_.value) {
    ++thread_.excuses;
    return;
  }
  noteChange();
  std::erase_if(writes, overlaps);
  if (writes.size() == mostRemembered) writes.erase(writes.begin());
  if (!action_.uninitialised) writes.push_back({action_.address, action_.width, action_.value});
}

/// The thread has done something through which another may learn of all that it has done.
template <class Domain>
void Run<Domain>::notePublication() {
  thread_.ownWrites.clear();
  thread_.unpublished.clear();
}

template <class Domain>
void Run<Domain>::notePrivateStore(Value place, Word before, Word after) {
  if (!reduces()) return noteChange(before, after);
  thread_.excuses += before == after ? 0U : 1U;
  const Word difference = apply(Operator::Subtract, after, before);
  thread_.changes =
      apply(Operator::Add, thread_.changes, apply(Operator::Multiply, difference, number(weightOf(place))));
}

template <class Domain>
void Run<Domain>::noteLock(const Instruction& in) {
  // Each taking has its own weight: to give a mutex up and take it again lets others in.
  const Value weight = reduces() && !program_.lockElisionDisabled ? weightOf(~Value{thread_.events}) : 0;
  thread_.heldMutexes.push_back({action_.address, action_.origin, in.strict, true, weight});
  noteChange(weight == 0 ? 1 : weight);
}

template <class Domain>
void Run<Domain>::noteUnlock() {
  const auto held = std::ranges::find(thread_.heldMutexes, action_.address, &HeldMutex::address);
  noteChange(held->weight == 0 ? 1 : 0 - held->weight);
  thread_.excuses += held->weight == 0 ? 0U : 1U;
  thread_.heldMutexes.erase(held);
  notePublication();
}

}  // namespace fencepost
