// Branches, checks, calls, returns and unwinding.
#pragma once

#include "core-lang/thread/steps/threads.hpp"

namespace fencepost::steps {

/// A `Select`, `Branch`, `Check` or `Assume`.
template <class Domain>
bool test(StepContext<Domain>& step, const Instruction& in) {
  const std::optional<Value> holds = step.differ(step.get(in.a), step.number(0));
  if (!holds) return false;
  if (in.opcode == Opcode::Select) return step.define(in, step.get(*holds != 0 ? in.b : in.c));
  if (in.opcode == Opcode::Branch) return step.jump(*holds != 0 ? in.target : in.otherwise);
  if (*holds != 0) return step.advance();
  if (in.opcode == Opcode::Assume) return step.yield(ActionKind::Discard);
  // A reused block still has the ghost state of the object before, so a first initialisation would look like
  // a second. The search without reuse, which comes first, has made this check.
  if (in.errorKind == ErrorKind::InitialisedTwice && !step.assumptions.reuses.empty()) return step.advance();
  return step.fail(in.errorKind);
}

template <class Domain>
bool call(StepContext<Domain>& step, const Instruction& in) {
  auto& thread = step.thread;
  const std::optional<Value> target = step.need(step.get(in.a));
  if (!target) return false;
  const FunctionId function = functionAt(step.program, *target);
  if (!function) return step.fail(ErrorKind::InvalidCall);
  if (thread.callers.size() >= limits::callDepth) return step.cut(Limit::CallDepth);
  const Function& callee = step.program.functions[function];
  FENCEPOST_ASSERT(callee.parameters <= callee.registers);
  const auto frame = static_cast<std::uint32_t>(thread.registers.size());
  thread.registers.resize(frame + callee.registers);
  for (std::size_t i = 0; i < std::min<std::size_t>(in.arguments.size(), callee.parameters); ++i)
    thread.registers[frame + i] = step.get(in.arguments[i]);
  thread.callers.push_back(
      {thread.next, thread.frame, static_cast<std::uint32_t>(thread.stackObjects.size())});
  thread.frame = frame;
  return step.jump(callee.body.first);
}

/// A `Return` or an `Unwind`.
template <class Domain>
bool leave(StepContext<Domain>& step, const Instruction& in) {
  auto& thread = step.thread;
  const Code& code = step.program.code;
  const bool unwinds = in.opcode == Opcode::Unwind;
  if (thread.callers.empty()) return unwinds ? step.fail(ErrorKind::UncaughtException) : endThread(step, in);
  // Unwinding goes on to the innermost call that has a handler.
  auto caller = thread.callers.end() - 1;
  while (unwinds && caller != thread.callers.begin() && !code[caller->call].otherwise) --caller;
  const Instruction& site = code[caller->call];
  FENCEPOST_ASSERT(site.opcode == Opcode::Call && caller->frame <= thread.frame);
  if (unwinds && !site.otherwise) return step.fail(ErrorKind::UncaughtException);
  if (!endLocalsAbove(step, caller->stackObjects)) return false;
  const auto first = step.get(in.a);
  const auto second = step.get(in.b);
  thread.registers.resize(caller + 1 == thread.callers.end() ? thread.frame : (caller + 1)->frame);
  thread.frame = caller->frame;
  thread.next = caller->call;
  thread.callers.erase(caller, thread.callers.end());
  if (unwinds) return step.jump(site.otherwise);
  step.set(site.result, first);
  step.set(site.second, second);
  return site.target ? step.jump(site.target) : step.advance();
}

}  // namespace fencepost::steps
