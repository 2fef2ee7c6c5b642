// The meaning of each instruction, for one thread. It knows no memory model, and no rule that saves work: a
// loop just goes round, and each wait may wake spuriously or time out.
//
// interpreter.hpp runs it from action to action. A layer such as reductions/interpreter.hpp does the same,
// but looks at each instruction first. It is all in headers, so that either is compiled as one loop.
#pragma once

#include "core-lang/thread/steps/accesses.hpp"
#include "core-lang/thread/steps/control.hpp"
#include "core-lang/thread/steps/private_memory.hpp"

namespace fencepost {

template <class Domain>
class Stepper : public StepContext<Domain> {
 public:
  using Word = typename Domain::Word;

  explicit Stepper(const StepContext<Domain>& context) : StepContext<Domain>(context) {}

  /// Gives each instruction in turn to `executeOne`, until that returns false. `action` is then complete.
  template <class Execute>
  void runToAction(Execute executeOne) {
    auto& next = this->action;
    for (unsigned steps = 0;; ++steps) {
      next.instruction = this->thread.next;
      if (!(steps == limits::localSteps ? this->cut(Limit::LocalSteps) : executeOne(this->instruction())))
        break;
      next.address = {};
    }
    if (next.kind == ActionKind::Fail && next.errorKind == ErrorKind::UncaughtException)
      next.origin = this->thread.origins.thrown;
    if (!next.origin) next.origin = this->origin();
  }

  /// `in` is the thread's next instruction. False if the thread has come to an action.
  bool execute(const Instruction& in) {
    StepContext<Domain>& step = *this;
    switch (in.opcode) {
      case Opcode::Compute:
        if (in.watch != Watch::Nothing) [[unlikely]] {
          steps::watchComputation(step, in);
        }
        return step.define(in, step.domain.apply(in.operation, in.type, step.get(in.a), step.get(in.b)));
      case Opcode::Jump:
      case Opcode::EnterLoop:
      case Opcode::RepeatLoop: return step.jump(in.target);
      case Opcode::Select:
      case Opcode::Branch:
      case Opcode::Check:
      case Opcode::Assume: return steps::test(step, in);
      case Opcode::NoteCaveat:
        if (step.sure(in.a) != 0) step.noteCaveat(static_cast<Caveat>(in.b.constant));
        return step.advance();
      case Opcode::Halt: return step.fail(in.errorKind);
      case Opcode::Unsupported: return step.yield(ActionKind::Unsupported);
      case Opcode::Call: return steps::call(step, in);
      case Opcode::Throw: step.thread.origins.thrown = step.origin(); return step.advance();
      case Opcode::Return:
      case Opcode::Unwind: return steps::leave(step, in);
      case Opcode::Exit: return steps::endThread(step, in);
      case Opcode::Progress:
      case Opcode::Idle:
      case Opcode::Unnoticed: return step.advance();
      case Opcode::LoadPrivate:
      case Opcode::StorePrivate:
        privateWrites_.clear();
        return steps::accessPrivate(step, in, privateWrites_);
      case Opcode::Self:
        step.domain.noteOwnName(step.thread.name);
        return step.define(in, step.number(step.thread.name.handle()));
      case Opcode::Children: return step.define(in, step.number(step.thread.children));
      case Opcode::CountLocals: return step.define(in, step.number(step.thread.stackObjects.size()));
      case Opcode::EndLocals: return steps::endLocalsAbove(step, step.sure(in.a)) && step.advance();
      case Opcode::JoinUnjoined: return steps::joinUnjoined(step, in);
      case Opcode::Delay: step.noteCaveat(Caveat::Time); [[fallthrough]];
      case Opcode::WakeSpuriously:
      case Opcode::TimedWait: return step.choose(2);
      case Opcode::Fence: step.action.order = in.order; return step.yield(ActionKind::Fence);
      default: break;
    }
    const std::optional<Value> first = step.need(step.get(in.a));
    return first && (in.isAccess() ? steps::access(step, in, Address{*first}) : executeWith(in, *first));
  }

  /// Carries out `action`, which `execute` has asked for.
  void complete(const BasicReply<Word>& reply) {
    StepContext<Domain>& step = *this;
    const Instruction& in = step.instruction();
    const ActionKind kind = step.action.kind;
    FENCEPOST_ASSERT(step.action.instruction == step.thread.next && kind < ActionKind::Decide);
    if (in.isAccess()) return steps::finishAccess(step, in, reply);
    if (kind == ActionKind::Free || in.opcode == Opcode::Allocate || in.opcode == Opcode::Free)
      return steps::finishObjectStep(step, in, reply);
    if (kind == ActionKind::Fork) return steps::finishFork(step, in);
    if (kind == ActionKind::Join || kind == ActionKind::Detach)
      return steps::finishJoinOrDetach(step, in, reply);
    FENCEPOST_ASSERT(kind != ActionKind::Choose || step.domain.known(reply.value) < step.action.count);
    const bool isDelayed = in.opcode == Opcode::Delay && step.domain.known(reply.value) != 0U;
    step.define(in, isDelayed ? step.number(step.assumptions.delay) : reply.value);
  }

  /// What the last `StorePrivate` has changed.
  const steps::PrivateWrites<Word>& privateWrites() const { return privateWrites_; }

 private:
  /// For the instructions whose `first` operand must be known.
  bool executeWith(const Instruction& in, Value first) {
    StepContext<Domain>& step = *this;
    switch (in.opcode) {
      case Opcode::Child: {
        const std::optional<ThreadName> child = ThreadName::fromHandle(first)
                                                    .value_or(ThreadName{})
                                                    .child(static_cast<std::uint32_t>(step.sure(in.b)));
        return step.define(in, step.number(child ? child->handle() : 0));
      }
      case Opcode::Pack: {
        const std::optional<Value> high = step.need(step.get(in.b));
        return high && step.define(in, step.number(step.program.wideValues->pack({first, *high})));
      }
      case Opcode::Unpack: {
        const WideValue halves = step.program.wideValues->unpack(first);
        step.set(in.second, step.number(halves[1]));
        return step.define(in, step.number(halves[0]));
      }
      case Opcode::Holds: return steps::editLockset(step, in, Address{first});
      case Opcode::ThreadLocal: return steps::findThreadLocal(step, in, Address{first});
      case Opcode::Fork: return steps::fork(step, in, first);
      case Opcode::Join:
      case Opcode::Detach: return steps::joinOrDetach(step, in, first);
      case Opcode::Allocate: return steps::allocate(step, in, first);
      case Opcode::Free: return steps::free(step, in, Address{first});
      case Opcode::Choose: return step.choose(first);
      default:
        FENCEPOST_ASSERT(in.opcode == Opcode::Notify);
        step.action.address = Address{first};
        if (step.action.address.isObject()) return step.yield(ActionKind::Notify);
        return step.fail(first < 4096 ? ErrorKind::NullAccess : ErrorKind::InvalidAccess);
    }
  }

  steps::PrivateWrites<Word> privateWrites_;
};

}  // namespace fencepost
