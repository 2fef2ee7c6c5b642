// Forks, joins, the end of a thread, and the mutexes that it holds.
#pragma once

#include "core-lang/ir/discovery.hpp"
#include "core-lang/thread/run.hpp"

namespace fencepost {

/// A thread that was not started by the main thread, and has no addresses yet.
struct DeepThread final : Discovery {
  explicit DeepThread(ThreadName thread) : name(thread) {}
  void teach(Program& program) const override { program.deepThreads.insert(name); }
  ThreadName name;
};

/// What taking a recursive mutex again adds to a thread's changes, and giving it back takes away. So a round
/// is a spin only if it does both.
inline constexpr Value recursionWeight = Value{1} << 32;

template <class Domain>
void Run<Domain>::noteName() {
  if constexpr (merges) domain_.seen.usesName = domain_.seen.usesName || thread_.name != ThreadName{};
}

template <class Domain>
bool Run<Domain>::fork(const Instruction& in, Value routine) {
  noteName();
  if (functionAt(routine) == nullptr) return fail(ErrorKind::InvalidCall);
  const std::optional<ThreadName> child = thread_.name.child(thread_.children + 1);
  if (!child) return cut(Limit::Threads);
  if (program_.addressesBytes() && child->isDeep() && !program_.deepThreads.contains(*child)) {
    if (program_.deepThreads.size() == limits::threads) return cut(Limit::Threads);
    throw DeepThread(*child);
  }
  action_.thread = *child;
  action_.function = program_.globalAt(Address{routine})->function;
  action_.value = get(in.b);
  action_.expected = get(in.c);
  return yield(ActionKind::Fork);
}

template <class Domain>
bool Run<Domain>::joinOrDetach(const Instruction& in, Value handle) {
  const std::optional<ThreadName> other = ThreadName::fromHandle(handle);
  if (!other) return fail(ErrorKind::InvalidJoin);
  action_.thread = *other;
  if (in.opcode == Opcode::Join) return yield(ActionKind::Join);
  action_.address = Address{handle};
  return yield(ActionKind::Detach);
}

template <class Domain>
bool Run<Domain>::joinUnjoined(const Instruction& in) {
  // Static destructors have no line of their own.
  if (program_.code[origin()].position.line != 0) thread_.fork = origin();
  // If nothing is about to die, the joins would make no difference.
  if (sure(in.a) == 0 && thread_.stackObjects.empty()) return advance();
  std::erase_if(thread_.unjoinedThreads,
                [&](ThreadName name) { return program_.joinedElsewhere.contains(name); });
  if (thread_.unjoinedThreads.empty()) return advance();
  noteCaveat(Caveat::UnjoinedThread);
  action_.thread = thread_.unjoinedThreads.front();
  return yield(ActionKind::Join);
}

template <class Domain>
bool Run<Domain>::endThread(const Instruction& in) {
  // `exit` does not end the locals of the main thread.
  if (thread_.name != ThreadName{} && !endLocalsAbove(0)) return false;
  if (!thread_.threadLocals.empty()) return endLife(thread_.threadLocals.back());
  if (const auto held = std::ranges::find(thread_.heldMutexes, true, &HeldMutex::strict);
      held != thread_.heldMutexes.end()) {
    action_.address = held->address;
    action_.origin = held->origin;
    return fail(ErrorKind::EndsHolding);
  }
  action_.value = get(in.a);
  action_.count = thread_.children | (thread_.unjoinedThreads.empty() ? 0 : Step::leavesUnjoined);
  return yield(ActionKind::End);
}

template <class Domain>
bool Run<Domain>::holds(const Instruction& in, Address mutex) {
  const auto held = std::ranges::find(thread_.heldMutexes, mutex, &HeldMutex::address);
  const bool isHeld = held != thread_.heldMutexes.end();
  const auto change = static_cast<LocksetOp>(sure(in.b));
  if (change == LocksetOp::Take || change == LocksetOp::TakeStrictly) {
    thread_.heldMutexes.push_back({mutex, origin(), change == LocksetOp::TakeStrictly});
  } else if (isHeld && change == LocksetOp::Drop) {
    thread_.heldMutexes.erase(held);
  } else if (isHeld && change == LocksetOp::Again) {
    thread_.heldMutexes.push_back(HeldMutex(*held));
    noteChange(recursionWeight);
  }
  return define(in, number(isHeld ? 1 : 0));
}

/// Gives back one level of a recursive mutex, which stays held.
template <class Domain>
bool Run<Domain>::letGo(Address mutex) {
  thread_.heldMutexes.erase(std::ranges::find(thread_.heldMutexes, mutex, &HeldMutex::address));
  noteChange(0 - recursionWeight);
  return advance();
}

/// Each thread may wake spuriously once. That finds a wait which is not in a loop, and keeps loops finite. It
/// loses nothing if the thread went straight back to the same wait. A search that merges states needs no such
/// bound.
template <class Domain>
bool Run<Domain>::offerSpuriousWakeUp(const Instruction& in) {
  if (merges || !thread_.spuriousWakeUp) {
    action_.count = 2;
    return yield(ActionKind::Choose);
  }
  if (thread_.spuriousWakeUp != thread_.next || !thread_.idleSinceWakeUp) {
    if (!thread_.backAsleep) noteCaveat(Caveat::SpuriousWakeUps);
  } else {
    thread_.backAsleep = true;
  }
  return define(in, number(0));
}

template <class Domain>
void Run<Domain>::finishThreadStep(const Instruction& in, const Reply& reply) {
  const std::uint32_t children = reply.children & ~Step::leavesUnjoined;
  if (action_.kind == ActionKind::Fork) {
    ++thread_.children;
    notePublication();
    noteChange();
    if (in.weak) thread_.unjoinedThreads.push_back(action_.thread);
    define(in, number(action_.thread.handle()));
    return;
  }
  if (action_.kind == ActionKind::Join || action_.kind == ActionKind::Detach) {
    std::erase(thread_.unjoinedThreads, action_.thread);
    // Which of its children are the stragglers is not passed on. A join too many does no harm.
    for (std::uint32_t i = 1; children != reply.children && i <= children; ++i)
      thread_.unjoinedThreads.push_back(action_.thread.child(i).value_or(action_.thread));
    if (program_.addressesBytes()) noteChange();
    if (in.opcode == Opcode::JoinUnjoined) return;
  }
  if (in.opcode == Opcode::WakeSpuriously && domain_.known(reply.value) != 0U) {
    thread_.spuriousWakeUp = thread_.next;
    thread_.idleSinceWakeUp = true;
  }
  if (in.opcode == Opcode::TimedWait)
    noteTimedWait(static_cast<TimedOutcome>(domain_.known(reply.value).value_or(0)));
  set(in.second, number(children));
  define(in, reply.value);
}

}  // namespace fencepost
