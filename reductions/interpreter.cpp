#include "reductions/interpreter.hpp"

#include "base/hash.hpp"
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

  Layer(Stepper<Domain>& step, ThreadHistory<Domain>& history, const ThreadSettings& settings,
        bool hasTimedWaits)
      : step_(step), history_(history), settings_(settings), logsReplies_(hasTimedWaits) {}

  void run() {
    step_.runToAction([&](const Instruction& in) { return execute(in); });
  }

  /// `written` is what an update writes.
  void complete(const Reply& reply, Word written) {
    const Instruction& in = step_.instruction();
    if (step_.action.kind == ActionKind::Spin) {
      in.opcode == Opcode::Idle ? step_.advance() : loopRules().retry();
      return;
    }
    noteActivity(in, reply);
    noteWaiting(in, reply);
    history_.retry.record(step_, reply);
    history_.effects.noteAction(step_, settings_.reductions, reply, written);
    step_.complete(reply);
  }

 private:
  bool uses(Reduction reduction) const { return settings_.reductions.has(reduction); }
  LoopRules<Domain> loopRules() { return {step_, history_, settings_}; }
  Journal& journal() { return history_.effects.journal; }

  bool execute(const Instruction& in) {
    const std::size_t held = step_.thread.heldMutexes.size();
    switch (in.opcode) {
      case Opcode::EnterLoop: return loopRules().enter();
      case Opcode::RepeatLoop: return loopRules().repeat();
      case Opcode::TimedWait:
        // Whatever could come of joining the waiters could have come of it the last time.
        if (logsReplies_ &&
            history_.timedWait.repeats(step_.thread.next, journal(), step_.thread.registers.size(),
                                       step_.assumptions.observedSpins))
          return step_.choose(1);
        break;
      case Opcode::Idle:
        if (const auto length = history_.timedWait.noteIdle(step_.thread.next, history_.activity.events)) {
          step_.action.count = *length;
          return step_.yield(ActionKind::Spin);
        }
        break;
      case Opcode::Delay:
        if (in.variant == Variant::Untested && uses(Reduction::UntestedReadings))
          return step_.define(in, step_.number(0));
        break;
      case Opcode::Unnoticed:
        if (uses(Reduction::UnnoticedWaits)) return step_.yield(ActionKind::Discard);
        break;
      case Opcode::WakeSpuriously:
        if (uses(Reduction::SpuriousWakeUps) && history_.wakeUp.isSpent()) return denyWakeUp(in);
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
      case Opcode::Progress: return effects.add();
      case Opcode::Unlock: return effects.noteRecursion(step_, step_.action.address, false);
      case Opcode::Holds:
        if (in.b == Operand::of(static_cast<Value>(LocksetOp::Again)) &&
            step_.thread.heldMutexes.size() > held)
          effects.noteRecursion(step_, step_.thread.heldMutexes.back().address, true);
        return;
      case Opcode::StorePrivate:
        for (const steps::PrivateWrite<Word>& write : step_.privateWrites())
          effects.notePrivateWrite(step_, settings_.reductions, write);
        return;
      default: return;
    }
  }

  bool denyWakeUp(const Instruction& in) {
    if (history_.wakeUp.deny(step_, history_.effects)) step_.noteCaveat(Caveat::SpuriousWakeUps);
    return step_.define(in, step_.number(0));
  }

  void noteActivity(const Instruction& in, const Reply& reply) {
    Activity& activity = history_.activity;
    ++activity.events;
    if (step_.action.order != Order::Plain) ++activity.atomicEvents;
    if (!in.reads() || in.isClockAccess()) return;
    activity.reads +=
        mixBits(mixBits(step_.domain.known(reply.value).value_or(0) + 1) + step_.action.address.bits);
  }

  void noteWaiting(const Instruction& in, const Reply& reply) {
    const std::optional<Value> value = step_.domain.known(reply.value);
    if (in.opcode == Opcode::WakeSpuriously && value != 0U)
      history_.wakeUp.noteWakeUp(step_, history_.effects);
    const bool chooses = step_.action.kind == ActionKind::Choose && in.opcode != Opcode::Delay;
    if (!logsReplies_ || !(chooses || step_.action.reads()) || in.isClockAccess()) return;
    if (in.opcode == Opcode::TimedWait) history_.timedWait.noteWait(step_.thread.next, journal().end());
    if (!value) return journal().clear();
    journal().add({Journal::Kind::Input, step_.action.address.bits, reply.succeeded ? 1U : 0U, *value});
  }

  Stepper<Domain>& step_;
  ThreadHistory<Domain>& history_;
  const ThreadSettings& settings_;
  bool logsReplies_;  ///< Only `repeated-timeouts` needs them.
};

}  // namespace

template <class Domain>
BasicInterpreter<Domain>::BasicInterpreter(const Program& program, const ThreadSettings& settings)
    : plain_(program, *settings.assumptions),
      settings_(settings),
      hasTimedWaits_(settings.reductions.has(Reduction::RepeatedTimeouts) && program.usesLibraries() &&
                     std::ranges::count(program.code, Opcode::Idle, &Instruction::opcode) != 0) {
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
  Layer<Domain>(step, thread.history, settings_, hasTimedWaits_).run();
  return action;
}

template <class Domain>
void BasicInterpreter<Domain>::complete(Thread& thread, const Action& action, const Reply& reply,
                                        Domain& domain) const {
  Action copy = action;
  const bool updates = action.reads() && action.kind != ActionKind::Read && reply.succeeded;
  Stepper<Domain> step = plain_.stepper(thread, thread.observations, domain, copy);
  Layer<Domain>(step, thread.history, settings_, hasTimedWaits_)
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
