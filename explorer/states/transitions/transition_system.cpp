#include "explorer/states/transitions/transition_system.hpp"

#include "explorer/states/semantics/instruction_traits.hpp"

namespace fencepost::states {

TransitionSystem::TransitionSystem(const Program& program, const SearchOptions& options,
                                   const Precision& precision, LocalStateCache& localStates, Trace* trace)
    : steps_(localStates),
      abstraction_(options, precision, result_.refinement),
      reporter_(abstraction_, result_, trace),
      objects_(program, abstraction_, reporter_),
      threads_(abstraction_, objects_),
      accesses_(program, options.assumptions.boundaries, abstraction_, reporter_, objects_, steps_) {}

State TransitionSystem::initial() {
  State state;
  const LocalStep& start = steps_.start(nullptr);
  state.threads.push_back({.at = start.to, .mayAdvance = true});
  recordLocalEffects(state, start);
  return state;
}

void TransitionSystem::recordLocalEffects(const State& state, const LocalStep& step) {
  if (step.seen.hidesPointer) abstraction_.require(&Precision::addressesMatter);
  if (step.seen.usesName) abstraction_.require(&Precision::namesMatter);
  if (step.observations.contents() == nullptr) return;
  for (const Observations::DynamicCaveat& met : step.observations.contents()->caveats)
    result_.caveats.emplace(met.caveat, met.origin);
  for (const auto& [first, second] : step.observations.contents()->comparisons) {
    objects_.noteComparison(state, first, second);
    objects_.noteComparison(state, second, first);
  }
}

void TransitionSystem::list(const State& state, ThreadSlot thread, std::vector<Transition>& transitions) {
  transitions.clear();
  ++result_.steps;
  const ThreadState& self = state.threads[thread];
  const LocalState& at = *self.at;
  if (waitsOnAtomicOrTime(at)) throw Unsupported{"it waits on an atomic or tests time"};
  if (at.action.accesses()) return accesses_.list(state, thread, transitions);
  const auto add = [&](Mover mover, const Reply& reply = {}) {
    transitions.push_back({&steps_.step(at, reply), mover});
  };
  switch (at.action.kind) {
    case ActionKind::Fence:
      return add(abstraction_.ordersFence(state, at.action) ? Mover::None : Mover::Both);
    case ActionKind::Allocate:
    case ActionKind::Free: return add(Mover::Both);
    case ActionKind::Fork:
    case ActionKind::Detach: return add(Mover::Left);
    case ActionKind::Join:
      if (const Action* end = threads_.awaitedEnd(state, thread))
        add(Mover::Left, {.value = end->value, .children = end->count});
      return;
    case ActionKind::Choose:
      for (Value value = 0; value < at.action.count; ++value) {
        add(Mover::Right, {.value = value});
        transitions.back().fair = !at.instruction->isSpurious(value);
      }
      return;
    case ActionKind::End:
      if (!self.ended) transitions.push_back({nullptr, Mover::Left});
      return;
    case ActionKind::Fail:
    case ActionKind::Unsupported:
      if (!self.faulted)
        reporter_.report(state, thread, {.errorKind = at.action.errorKind, .origin = at.action.origin});
      return;
    case ActionKind::Spin:
    case ActionKind::Discard: return;
    default: throw Unsupported{"it notifies an atomic or meets a limit"};
  }
}

ThreadSlot TransitionSystem::take(State& state, ThreadSlot thread, const Transition& transition) {
  const LocalState& at = *state.threads[thread].at;
  const Action& action = at.action;
  FENCEPOST_ASSERT(transition.step == nullptr ? action.kind == ActionKind::End
                                              : transition.step->from == &at);
  reporter_.addToTrace(state, at, transition);
  const bool mayBeDelayed = transition.mover == Mover::Both || action.kind == ActionKind::Join;
  if (!mayBeDelayed && state.isJoiningGroup(thread)) abstraction_.refineGroups();
  if (!action.accesses() && transition.mover == Mover::Left) ++state.writeDigest;
  switch (action.kind) {
    case ActionKind::Fence: fence(state, state.threads[thread]); break;
    case ActionKind::Allocate: objects_.allocate(state, thread); break;
    case ActionKind::Free: objects_.free(state, thread); break;
    case ActionKind::Fork: fork(state, thread, *transition.step); break;
    case ActionKind::Join:
      threads_.join(state, thread);
      thread = state.slotOf(at.thread.name);
      break;
    case ActionKind::Detach:
      threads_.detach(state, action.thread);
      thread = state.slotOf(at.thread.name);
      break;
    case ActionKind::End: threads_.end(state, thread); return {};
    case ActionKind::Choose: break;
    default:
      accesses_.take(state, thread, transition);
      if (transition.access.commutingSync && transition.writes() && isAtSignal(at))
        releaseWaiters(state, action.address);
  }
  FENCEPOST_ASSERT(state.threads[thread].at == &at);
  state.threads[thread].at = transition.step->to;
  recordLocalEffects(state, *transition.step);
  return thread;
}

void TransitionSystem::fence(State& state, ThreadState& self) {
  if (state.hasOneThread()) return;
  ViewSemantics views(state, self);
  if (acquires(self.action().order)) {
    abstraction_.require(&Precision::acquiresByFence);
    if (!abstraction_.precision().acquiresByFence) throw Restart{};
    views.acquireFence();
  }
  if (abstraction_.ordersFence(state, self.action())) {
    abstraction_.noteParticipant(self.name());
    views.seqCstFence();
  }
  if (releases(self.action().order)) views.releaseFence();
}

void TransitionSystem::fork(State& state, ThreadSlot thread, const LocalStep& step) {
  if (state.threads.size() == limits::threads) throw Unsupported{"it has too many threads"};
  const LocalStep& start = steps_.start(step.from);
  threads_.fork(state, thread, *step.to, *start.to);
  recordLocalEffects(state, start);
}

/// Each thread that polls `signal` reads it now. Later it might read the signal of a barrier's next phase,
/// and so acquire more than it must.
void TransitionSystem::releaseWaiters(State& state, Address signal) {
  for (const ThreadSlot thread : state.threads.ids()) {
    const LocalState& at = *state.threads[thread].at;
    if (!isAtCommutingSync(at) || !isAtPoll(at) || at.action.address != signal) continue;
    list(state, thread, polls_);
    FENCEPOST_ASSERT(!polls_.empty());
    take(state, thread, polls_.front());
    state.threads[thread].mayAdvance = true;
  }
}

}  // namespace fencepost::states
