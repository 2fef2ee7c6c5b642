// Forks, joins and the end of a thread.
#pragma once

#include "core-lang/thread/steps/objects.hpp"

namespace fencepost::steps {

/// The function that `address` points to, or none.
inline FunctionId functionAt(const Program& program, Value address) {
  const Global* global = program.globalAt(Address{address});
  return global == nullptr ? FunctionId{} : global->function;
}

template <class Domain>
bool fork(StepContext<Domain>& step, const Instruction& in, Value routine) {
  step.domain.noteOwnName(step.thread.name);
  const FunctionId function = functionAt(step.program, routine);
  if (!function) return step.fail(ErrorKind::InvalidCall);
  const std::optional<ThreadName> child = step.thread.name.child(step.thread.children + 1);
  if (!child) return step.cut(Limit::Threads);
  const std::set<ThreadName>& withAddresses = step.assumptions.deepThreads;
  if (step.program.hasHeap() && child->isDeep() && !withAddresses.contains(*child)) {
    if (withAddresses.size() == limits::threads) return step.cut(Limit::Threads);
    throw Refinement({.deepThreads = {*child}});
  }
  step.action.thread = *child;
  step.action.function = function;
  step.action.value = step.get(in.b);
  step.action.expected = step.get(in.c);
  return step.yield(ActionKind::Fork);
}

template <class Domain>
bool joinOrDetach(StepContext<Domain>& step, const Instruction& in, Value handle) {
  const std::optional<ThreadName> other = ThreadName::fromHandle(handle);
  if (!other) return step.fail(ErrorKind::InvalidJoin);
  step.action.thread = *other;
  if (in.opcode == Opcode::Join) return step.yield(ActionKind::Join);
  step.action.address = Address{handle};
  return step.yield(ActionKind::Detach);
}

/// Runs again after each join, until no thread is left. See execution/joins.hpp.
template <class Domain>
bool joinUnjoined(StepContext<Domain>& step, const Instruction& in) {
  auto& thread = step.thread;
  // Static destructors have no line of their own.
  if (step.program.code[step.origin()].position.line != 0) thread.origins.fork = step.origin();
  // If no lifetime is about to end, the joins would make no difference.
  if (step.sure(in.a) == 0 && thread.stackObjects.empty()) return step.advance();
  std::erase_if(thread.unjoinedThreads,
                [&](ThreadName name) { return step.assumptions.joinedElsewhere.contains(name); });
  if (thread.unjoinedThreads.empty()) return step.advance();
  step.noteCaveat(Caveat::UnjoinedThread);
  step.action.thread = thread.unjoinedThreads.front();
  return step.yield(ActionKind::Join);
}

template <class Domain>
bool endThread(StepContext<Domain>& step, const Instruction& in) {
  const auto& thread = step.thread;
  // `exit` does not end the locals of the main thread.
  if (thread.name != ThreadName{} && !endLocalsAbove(step, 0)) return false;
  if (!thread.threadLocals.empty()) return endLifetime(step, thread.threadLocals.back());
  if (const auto held = std::ranges::find(thread.heldMutexes, true, &HeldMutex::strict);
      held != thread.heldMutexes.end()) {
    step.action.address = held->address;
    step.action.origin = held->origin;
    return step.fail(ErrorKind::EndsHolding);
  }
  step.action.value = step.get(in.a);
  step.action.count = thread.children | (thread.unjoinedThreads.empty() ? 0 : Step::leavesUnjoined);
  if (in.variant == Variant::ProcessExit)
    step.action.ending = thread.hasJoined ? Ending::Process : Ending::Harness;
  return step.yield(ActionKind::End);
}

template <class Domain>
void finishFork(StepContext<Domain>& step, const Instruction& in) {
  ++step.thread.children;
  if (in.variant == Variant::PthreadFork) step.thread.unjoinedThreads.push_back(step.action.thread);
  step.define(in, step.number(step.action.thread.handle()));
}

template <class Domain, class Word>
void finishJoinOrDetach(StepContext<Domain>& step, const Instruction& in, const BasicReply<Word>& reply) {
  const ThreadName other = step.action.thread;
  const std::uint32_t children = reply.children & ~Step::leavesUnjoined;
  std::erase(step.thread.unjoinedThreads, other);
  // An end does not say which of its thread's children are unjoined. A join too many does no harm.
  for (std::uint32_t i = 1; children != reply.children && i <= children; ++i)
    step.thread.unjoinedThreads.push_back(other.child(i).value_or(other));
  if (in.opcode == Opcode::JoinUnjoined) return;
  if (in.opcode == Opcode::Join && step.thread.name == ThreadName{}) step.thread.hasJoined = true;
  step.set(in.second, step.number(children));
  step.define(in, reply.value);
}

}  // namespace fencepost::steps
