#include "reductions/interpreter.hpp"

#include "core-lang/thread/terms.hpp"
#include "reductions/loop_rules.hpp"

namespace fencepost {
namespace {

/// One call of `run` or `complete`. It tells each reduction what the thread does, and lets it step in.
template <class Domain>
class Layer {
 public:
  using Word = typename Domain::Word;
  using Reply = BasicReply<Word>;

  Layer(Stepper<Domain>& step, ThreadHistory<Domain>& history, const ThreadSettings& settings)
      : step_(step), history_(history), settings_(settings) {}

  void run() {
    step_.runToAction(
        [&](const Instruction& in) { return execute(in) || (history_.retry.isReplaying() && replay()); });
  }

  /// `written` is what an update writes.
  void complete(const Reply& reply, Word written) {
    const Instruction& in = step_.instruction();
    if (step_.action.kind == ActionKind::Spin) {
      in.opcode == Opcode::Poll ? step_.advance() : loopRules().retry();
      return;
    }
    noteActivity(in, reply);
    noteWaiting(in, reply);
    history_.retry.record(step_, reply);
    carryOut(reply, written);
  }

 private:
  LoopRules<Domain> loopRules() { return {step_, history_, settings_}; }

  bool execute(const Instruction& in) {
    const std::size_t held = step_.thread.heldMutexes.size();
    switch (in.opcode) {
      case Opcode::EnterLoop: return loopRules().enter();
      case Opcode::RepeatLoop: return loopRules().repeat();
      case Opcode::Poll:
        step_.action.count = history_.timedWait.eventsSince(history_.activity);
        return step_.yield(ActionKind::Spin);
      case Opcode::TimedWait:
        if (repeatsTimeout()) return answerRepeatedTimeout(in);
        break;
      case Opcode::WakeSpuriously:
        if (settings_.reductions.has(Reduction::SpuriousWakeUps) && history_.wakeUp.isSpent())
          return denyWakeUp(in);
        break;
      default: break;
    }
    if (!step_.execute(in)) return false;
    noteLocalStep(in, held);
    return true;
  }

  /// After an instruction that needed no action. The thread `held` that many levels of mutexes before.
  void noteLocalStep(const Instruction& in, std::size_t held) {
    Effects<Domain>& effects = history_.effects;
    switch (in.opcode) {
      case Opcode::Progress: return effects.add(step_);
      case Opcode::Unlock: return effects.noteRecursion(step_, false);
      case Opcode::Holds:
        if (in.b == Operand::of(static_cast<Value>(LocksetOp::Again)) &&
            step_.thread.heldMutexes.size() > held)
          effects.noteRecursion(step_, true);
        return;
      case Opcode::StorePrivate:
        for (const steps::PrivateWrite<Word>& write : step_.privateWrites()) {
          effects.notePrivateWrite(step_, settings_.reductions, write);
          if (write.before != write.after) history_.timedWait.noteWork();
        }
        return;
      default: return;
    }
  }

  bool repeatsTimeout() const {
    return settings_.reductions.has(Reduction::RepeatedTimeouts) &&
           history_.timedWait.isRepeatedBy(step_.thread, history_.activity);
  }

  bool answerRepeatedTimeout(const Instruction& in) {
    // After a spurious wake-up, the thread is where it would be without one.
    if (history_.timedWait.outcome() == TimedOutcome::Spurious) return step_.yield(ActionKind::Discard);
    return step_.define(in, step_.number(static_cast<Value>(TimedOutcome::RedundantTimeout)));
  }

  bool denyWakeUp(const Instruction& in) {
    if (history_.wakeUp.deny(step_.thread.next)) step_.noteCaveat(Caveat::SpuriousWakeUps);
    return step_.define(in, step_.number(0));
  }

  /// Carries out the action as in the iteration that is being replayed. False once the thread has left that.
  bool replay() {
    const Reply* reply = history_.retry.replay(step_.action);
    if (reply == nullptr) return false;
    carryOut(*reply, reply->value);
    step_.action = {};
    return true;
  }

  void noteActivity(const Instruction& in, const Reply& reply) {
    Activity& activity = history_.activity;
    ++activity.events;
    if (step_.action.order != Order::Plain) ++activity.atomicEvents;
    if (!in.reads() || in.isClockAccess()) return;
    const std::optional<Value> value = step_.domain.known(reply.value);
    if (!value) history_.timedWait.noteWork();
    activity.reads += mixBits(mixBits(value.value_or(0) + 1) + step_.action.address.bits);
  }

  void noteWaiting(const Instruction& in, const Reply& reply) {
    const ActionKind kind = step_.action.kind;
    // Locking, and looking at the clock, are all that an idle thread does besides reading.
    if (!in.isMutexAccess() && !in.isClockAccess() && kind != ActionKind::Read &&
        kind != ActionKind::Choose && kind != ActionKind::Fence)
      history_.timedWait.noteWork();
    if (in.writes() && !in.modelled) history_.wakeUp.noteWork();
    if (kind != ActionKind::Choose) return;
    const Value choice = step_.domain.known(reply.value).value_or(0);
    if (in.opcode == Opcode::WakeSpuriously && choice != 0) history_.wakeUp.noteWakeUp(step_.thread.next);
    if (in.opcode == Opcode::TimedWait)
      history_.timedWait.noteWait(step_.thread, static_cast<TimedOutcome>(choice), history_.activity);
  }

  void carryOut(const Reply& reply, Word written) {
    history_.effects.noteAction(step_, settings_.reductions, reply, written, history_.activity.events);
    step_.complete(reply);
  }

  Stepper<Domain>& step_;
  ThreadHistory<Domain>& history_;
  const ThreadSettings& settings_;
};

}  // namespace

template <class Domain>
BasicInterpreter<Domain>::BasicInterpreter(const Program& program, const ThreadSettings& settings)
    : plain_(program, *settings.assumptions), settings_(settings) {
  if (program.asksForCounts()) settings_.reductions = settings.reductions & Reductions::counting();
}

template <class Domain>
void BasicInterpreter<Domain>::start(Thread& thread, const Action& fork) const {
  plain_.start(thread, fork);
  thread.observations = {};
  thread.history = {};
}

template <class Domain>
auto BasicInterpreter<Domain>::run(Thread& thread, Domain& domain) const -> Action {
  Action action;
  Stepper<Domain> step = plain_.stepper(thread, thread.observations, domain, action);
  Layer<Domain>(step, thread.history, settings_).run();
  return action;
}

template <class Domain>
void BasicInterpreter<Domain>::complete(Thread& thread, const Action& action, const Reply& reply,
                                        Domain& domain) const {
  Action copy = action;
  const bool updates = action.reads() && action.kind != ActionKind::Read && reply.succeeded;
  Stepper<Domain> step = plain_.stepper(thread, thread.observations, domain, copy);
  Layer<Domain>(step, thread.history, settings_)
      .complete(reply, updates ? written(thread, action, reply.value, domain) : Word{});
}

template <class Domain>
auto BasicInterpreter<Domain>::written(const Thread& thread, const Action& action, Word read,
                                       Domain& domain) const -> Word {
  return plain_.written(thread, action, read, domain);
}

template class BasicInterpreter<Concrete>;
template class BasicInterpreter<Terms>;

}  // namespace fencepost
