// Dispatch, branches, calls, returns and unwinding.
#pragma once

#include "core-lang/thread/run.hpp"

namespace fencepost {

template <class Domain>
void Run<Domain>::toNextAction() {
  for (unsigned steps = 0;; ++steps) {
    action_.instruction = thread_.next;
    const bool goesOn =
        steps == limits::localSteps ? cut(Limit::LocalSteps) : execute(program_.code[thread_.next]);
    if (!goesOn && !(thread_.round.replayed && replayStep())) break;
    action_.address = {};
  }
  if (action_.kind == ActionKind::Fail && action_.errorKind == ErrorKind::UncaughtException)
    action_.origin = thread_.thrown;
  if (!action_.origin) action_.origin = origin();
}

template <class Domain>
InstructionId Run<Domain>::origin() const {
  InstructionId found = thread_.next;
  const auto isPlaced = [&] { return program_.code[found].position.line != 0; };
  for (auto caller = thread_.callers.rbegin(); caller != thread_.callers.rend() && !isPlaced(); ++caller)
    found = caller->call;
  return thread_.fork && !isPlaced() ? thread_.fork : found;
}

template <class Domain>
void Run<Domain>::complete(const Reply& reply, Word written) {
  const Instruction& in = program_.code[thread_.next];
  if (action_.kind == ActionKind::Spin) {
    if (in.opcode == Opcode::Poll) return static_cast<void>(advance());
    beginIteration(in, domain_.known(at(program_.loops[in.detail].saved, Iterations)).value_or(0));
    return;
  }
  ++thread_.events;
  if (action_.order != Order::Plain) ++thread_.atomicEvents;
  // Waiting, and looking at the clock, are all that an idle thread does besides reading.
  const bool waits = in.isMutexAccess() || in.isClockAccess;
  if (!waits && action_.kind != ActionKind::Read && action_.kind != ActionKind::Choose &&
      action_.kind != ActionKind::Fence)
    thread_.timedWait.idle = false;
  if (in.writes() && !in.modelled) thread_.idleSinceWakeUp = false;
  if (in.reads() && !in.isClockAccess) noteRead(reply.value);
  if (thread_.round.loop != nullptr) recordStep(in, reply);
  carryOut(in, reply, written);
}

template <class Domain>
void Run<Domain>::carryOut(const Instruction& in, const Reply& reply, Word written) {
  if (in.isAccess()) {
    if (action_.kind == ActionKind::Read) return finishLoad(in, reply);
    return action_.kind == ActionKind::Write ? finishStore(in) : finishUpdate(in, reply, written);
  }
  if (action_.kind == ActionKind::Free || in.opcode == Opcode::Allocate || in.opcode == Opcode::Free)
    return finishObjectStep(in, reply);
  finishThreadStep(in, reply);
}

template <class Domain>
bool Run<Domain>::execute(const Instruction& in) {
  switch (in.opcode) {
    case Opcode::Compute:
      if (in.watch != Watch::Nothing) [[unlikely]] {
        watch(in);
      }
      return define(in, domain_.apply(in.operation, in.type, get(in.a), get(in.b)));
    case Opcode::Jump: return jump(in.target);
    case Opcode::Select:
    case Opcode::Branch:
    case Opcode::Check:
    case Opcode::Assume: return test(in);
    case Opcode::NoteCaveat:
      if (sure(in.a) != 0) noteCaveat(static_cast<Caveat>(in.b.constant));
      return advance();
    case Opcode::Halt: return fail(in.errorKind);
    case Opcode::Unsupported: return yield(ActionKind::Unsupported);
    case Opcode::Call: return call(in);
    case Opcode::Throw: thread_.thrown = origin(); return advance();
    case Opcode::Return:
    case Opcode::Unwind: return leave(in);
    case Opcode::Exit: return endThread(in);
    case Opcode::EnterLoop: return merges ? forgetRound(in) : beginIteration(in, 0);
    case Opcode::RepeatLoop: return merges ? forgetRound(in) : repeat(in);
    case Opcode::Progress: return noteChange(), advance();
    case Opcode::LoadPrivate:
    case Opcode::StorePrivate: return accessPrivate(in);
    case Opcode::Self: return noteName(), define(in, number(thread_.name.handle()));
    case Opcode::Children: return define(in, number(thread_.children));
    case Opcode::CountLocals: return define(in, number(thread_.stackObjects.size()));
    case Opcode::EndLocals: return endLocalsAbove(sure(in.a)) && advance();
    case Opcode::JoinUnjoined: return joinUnjoined(in);
    case Opcode::WakeSpuriously: return offerSpuriousWakeUp(in);
    case Opcode::TimedWait: return timedWait(in);
    case Opcode::Poll:
      action_.count = thread_.events - thread_.timedWait.events;
      return yield(ActionKind::Spin);
    case Opcode::Fence: action_.order = in.order; return yield(ActionKind::Fence);
    default: break;
  }
  const std::optional<Value> first = need(get(in.a));
  if (!first) return false;
  if (in.isAccess()) return access(in, Address{*first});
  switch (in.opcode) {
    case Opcode::Child: {
      const std::optional<ThreadName> child =
          ThreadName::fromHandle(*first).value_or(ThreadName{}).child(static_cast<std::uint32_t>(sure(in.b)));
      return define(in, number(child ? child->handle() : 0));
    }
    case Opcode::Pack: {
      const std::optional<Value> high = need(get(in.b));
      return high && define(in, number(program_.wideValues->pack({*first, *high})));
    }
    case Opcode::Unpack: {
      const WideValue halves = program_.wideValues->unpack(*first);
      set(in.second, number(halves[1]));
      return define(in, number(halves[0]));
    }
    case Opcode::Holds: return holds(in, Address{*first});
    case Opcode::ThreadLocal: return ownCopy(in, Address{*first});
    case Opcode::Fork: return fork(in, *first);
    case Opcode::Join:
    case Opcode::Detach: return joinOrDetach(in, *first);
    case Opcode::Allocate: return allocate(in, *first);
    case Opcode::Free: return free(in, Address{*first});
    case Opcode::Choose: action_.count = static_cast<std::uint32_t>(*first); return yield(ActionKind::Choose);
    default:
      action_.address = Address{*first};
      if (!action_.address.isObject())
        return fail(*first < 4096 ? ErrorKind::NullAccess : ErrorKind::InvalidAccess);
      return yield(ActionKind::Notify);
  }
}

template <class Domain>
bool Run<Domain>::test(const Instruction& in) {
  const std::optional<Value> holds = differ(get(in.a), number(0));
  if (!holds) return false;
  if (in.opcode == Opcode::Select) return define(in, get(*holds != 0 ? in.b : in.c));
  if (in.opcode == Opcode::Branch) return jump(*holds != 0 ? in.target : in.otherwise);
  if (*holds != 0) return advance();
  if (in.opcode == Opcode::Assume) return yield(ActionKind::Discard);
  // A block that is used again still holds the marks of its last life. The search without reuse has checked
  // this.
  return in.errorKind == ErrorKind::InitialisedTwice && !program_.reuses.empty() ? advance()
                                                                                 : fail(in.errorKind);
}

template <class Domain>
const Function* Run<Domain>::functionAt(Value address) const {
  const Global* global = program_.globalAt(Address{address});
  return global == nullptr || !global->function ? nullptr : &program_.functions[global->function];
}

template <class Domain>
bool Run<Domain>::call(const Instruction& in) {
  const std::optional<Value> target = need(get(in.a));
  if (!target) return false;
  const Function* callee = functionAt(*target);
  if (callee == nullptr) return fail(ErrorKind::InvalidCall);
  if (thread_.callers.size() >= limits::callDepth) return cut(Limit::CallDepth);
  const auto frame = static_cast<std::uint32_t>(thread_.registers.size());
  thread_.registers.resize(frame + callee->registers);
  for (std::size_t i = 0; i < std::min<std::size_t>(in.arguments.size(), callee->parameters); ++i)
    thread_.registers[frame + i] = get(in.arguments[i]);
  thread_.callers.push_back(
      {thread_.next, thread_.frame, static_cast<std::uint32_t>(thread_.stackObjects.size())});
  thread_.frame = frame;
  return jump(callee->body.first);
}

template <class Domain>
bool Run<Domain>::leave(const Instruction& in) {
  const bool unwinds = in.opcode == Opcode::Unwind;
  if (thread_.callers.empty()) return unwinds ? fail(ErrorKind::UncaughtException) : endThread(in);
  // Unwinding goes on to the innermost call that has a handler.
  auto caller = thread_.callers.end() - 1;
  while (unwinds && caller != thread_.callers.begin() && !program_.code[caller->call].otherwise) --caller;
  const Instruction& site = program_.code[caller->call];
  if (unwinds && !site.otherwise) return fail(ErrorKind::UncaughtException);
  if (!endLocalsAbove(caller->stackObjects)) return false;
  const Word first = get(in.a);
  const Word second = get(in.b);
  thread_.registers.resize(caller + 1 == thread_.callers.end() ? thread_.frame : (caller + 1)->frame);
  thread_.frame = caller->frame;
  thread_.next = caller->call;
  thread_.callers.erase(caller, thread_.callers.end());
  if (unwinds) return jump(site.otherwise);
  set(site.result, first);
  set(site.second, second);
  return site.target ? jump(site.target) : advance();
}

}  // namespace fencepost
