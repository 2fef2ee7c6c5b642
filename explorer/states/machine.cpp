// Dispatch, and the starts and ends of threads.
#include "explorer/states/machine.hpp"

namespace fencepost::states {

Token epochOf(State& state, ThreadState& self) {
  if (self.epoch != Token::None) return self.epoch;
  self.epoch = state.newToken();
  self.cur.add(self.epoch);
  self.own.add(self.epoch);
  return self.epoch;
}

View releasedBy(ThreadState& self, Order order) {
  if (!releases(order)) return order == Order::Plain ? View{} : self.rel;
  self.epoch = Token::None;
  return self.cur;
}

State Machine::initial() {
  State state;
  const LocalStep& start = cache_.points().start(nullptr);
  state.threads.push_back({.at = start.to, .mayAdvance = true});
  recordLocalEffects(state, start);
  return state;
}

void Machine::refineGroups() {
  result.refinement.grouping =
      precision_.grouping == Grouping::ByFunction ? Grouping::ByPlace : Grouping::None;
}

void Machine::suspect(const State& state, std::size_t thread, const AbstractCounterexample& counterexample) {
  // Between its joins, the main thread knows less than it really does.
  if (state.isJoiningGroup(thread)) return refineGroups();
  const auto [entry, isNew] = result.counterexamples.try_emplace(counterexample);
  if (isNew && trace != nullptr) entry->second = state;
}

void Machine::recordLocalEffects(const State& state, const LocalStep& step) {
  if (step.seen.hidesPointer) refine(&Precision::addressesMatter);
  if (step.seen.usesName) refine(&Precision::namesMatter);
  if (step.observations.contents() == nullptr) return;
  for (const Observations::DynamicCaveat& met : step.observations.contents()->caveats)
    result.caveats.emplace(met.caveat, met.origin);
  for (const auto& [first, second] : step.observations.contents()->comparisons) {
    noteComparison(state, first, second);
    noteComparison(state, second, first);
  }
}

void Machine::list(const State& state, std::size_t thread, std::vector<Transition>& transitions) {
  transitions.clear();
  ++result.steps;
  const ThreadState& self = state.threads[thread];
  const LocalState& at = *self.at;
  const Instruction& in = *at.instruction;
  if (in.sleeps() || in.isClockAccess() || in.opcode == Opcode::TimedWait)
    throw Unfit{"it waits on an atomic or uses time"};
  if (at.action.accesses()) return listAccess(state, thread, transitions);
  const auto only = [&](Mover mover) { transitions.push_back({&cache_.step(at), mover}); };
  switch (at.action.kind) {
    case ActionKind::Fence: return only(isOrdered(state, at.action) ? Mover::None : Mover::Both);
    case ActionKind::Allocate:
    case ActionKind::Free: return only(Mover::Both);
    case ActionKind::Fork:
    case ActionKind::Detach: return only(Mover::Left);
    case ActionKind::Join: return listJoin(state, thread, transitions);
    case ActionKind::Choose:
      for (Value value = 0; value < at.action.count; ++value)
        transitions.push_back({&cache_.step(at, {.value = value}), Mover::Right});
      return;
    case ActionKind::End:
      if (!self.ended) transitions.push_back({nullptr, Mover::Left});
      return;
    case ActionKind::Fail:
    case ActionKind::Unsupported:
      if (!self.faulted)
        suspect(state, thread, {.errorKind = at.action.errorKind, .origin = at.action.origin});
      return;
    case ActionKind::Discard: return;
    default: throw Unfit{"it notifies an atomic or meets a limit"};
  }
}

void Machine::listJoin(const State& state, std::size_t thread, std::vector<Transition>& transitions) {
  const ThreadState& self = state.threads[thread];
  const SymmetryGroup* group = state.groupOf(self.action().thread);
  const ThreadState* other = state.threadNamed(self.action().thread);
  if (group != nullptr && thread != 0) return refineGroups();
  if (group == nullptr && (other == nullptr || other->detached ||
                           (self.at->instruction->opcode == Opcode::Join &&
                            self.at->instruction->variant == Variant::ImplicitJoin)))
    throw Unfit{"it joins a thread that is not joinable"};
  if (state.awaitsOthers(self)) return;
  const Action& end = (group != nullptr ? group->end : other->at)->action;
  transitions.push_back({&cache_.step(*self.at, {.value = end.value, .children = end.count}), Mover::Left});
}

void Machine::note(State& state, const LocalState& at, const Transition& transition) {
  if (trace != nullptr) state.lastStep = trace->add({state.lastStep, &at, transition});
}

bool Machine::take(State& state, std::size_t& thread, const Transition& transition) {
  const Action& action = state.threads[thread].action();
  note(state, *state.threads[thread].at, transition);
  const bool isQuiet = transition.mover == Mover::Both || action.kind == ActionKind::Join;
  if (!isQuiet && state.isJoiningGroup(thread)) refineGroups();
  if (!action.accesses() && transition.mover == Mover::Left) ++state.writeDigest;
  switch (action.kind) {
    case ActionKind::Fence: fence(state, state.threads[thread]); break;
    case ActionKind::Allocate: allocate(state, thread); break;
    case ActionKind::Free: free(state, thread); break;
    case ActionKind::Fork: fork(state, thread, transition); break;
    case ActionKind::Join: join(state, thread); break;
    case ActionKind::Detach: detach(state, action.thread); break;
    case ActionKind::End: return end(state, thread), false;
    case ActionKind::Choose: break;
    default: carryOut(state, thread, transition);
  }
  if (action.kind == ActionKind::Detach)
    thread =
        static_cast<std::size_t>(state.threadNamed(transition.step->to->thread.name) - state.threads.data());
  state.threads[thread].at = transition.step->to;
  recordLocalEffects(state, *transition.step);
  return true;
}

void Machine::fork(State& state, std::size_t thread, const Transition& transition) {
  const LocalState& at = *state.threads[thread].at;
  if (state.threads.size() == limits::threads) throw Unfit{"it has too many threads"};
  const LocalStep& start = cache_.points().start(&at);
  ThreadState child{
      .at = start.to, .cur = releasedBy(state.threads[thread], Order::Release), .mayAdvance = true};
  // What the parent does not keep is the child's own.
  for (const Value given : {at.action.value, at.action.expected})
    publish(state, given, &transition.step->to->pointers);
  if (thread == 0 && precision_.grouping != Grouping::None) {
    child.group = GroupId(precision_.grouping == Grouping::ByFunction ? at.action.function.get()
                                                                      : at.action.origin.get());
    auto group = std::ranges::find(state.groups, child.group, &SymmetryGroup::id);
    if (group == state.groups.end()) group = state.groups.insert(group, {.id = child.group});
    group->unjoined.set(child.name().code);
  }
  state.threads.insert(std::ranges::lower_bound(state.threads, child.name(), {}, &ThreadState::name), child);
  recordLocalEffects(state, start);
}

void Machine::join(State& state, std::size_t& thread) {
  ThreadState& self = state.threads[thread];
  const ThreadName name = self.action().thread;
  if (const SymmetryGroup* found = state.groupOf(name)) {
    const auto group = state.groups.begin() + (found - state.groups.data());
    group->joiningGroup = true;
    if (group->unjoined.reset(name.code).any()) return;
    self.cur |= group->cur;
    state.groups.erase(group);
  } else {
    if (name == ThreadName{}) throw Unfit{"it joins the main thread"};
    const auto other = state.threads.begin() + (state.threadNamed(name) - state.threads.data());
    self.cur |= other->cur;
    if (name < self.name()) --thread;
    state.threads.erase(other);
  }
  if (state.hasOneThread()) state.messages.clear(), state.records.clear();
}

void Machine::detach(State& state, ThreadName name) {
  if (state.groupOf(name) != nullptr) return refineGroups();
  const auto other = std::ranges::find(state.threads, name, &ThreadState::name);
  if (other == state.threads.end() || other->detached || name == ThreadName{})
    throw Unfit{"it detaches a thread that is not joinable"};
  other->detached = state.hasDetachedThread = true;
  for (ThreadState& self : state.threads)
    self.mayAdvance = self.mayAdvance || self.action().kind == ActionKind::Join;
  if (other->ended) state.threads.erase(other);
}

void Machine::end(State& state, std::size_t thread) {
  ThreadState& self = state.threads[thread];
  self.ended = true;
  self.acq = self.rel = {};
  publish(state, self.action().value);
  for (ThreadState& other : state.threads)
    other.mayAdvance = other.mayAdvance || other.action().kind == ActionKind::Join;
  if (self.group) {
    SymmetryGroup& group = *std::ranges::find(state.groups, self.group, &SymmetryGroup::id);
    if (!self.at->pointers.empty() ||
        (group.end != nullptr && group.end->hashModuloSymmetry != self.at->hashModuloSymmetry))
      refineGroups();
    group.end = self.at;
    group.cur |= self.cur;
  }
  if (self.group || self.detached)
    state.threads.erase(state.threads.begin() + static_cast<std::ptrdiff_t>(thread));
}

}  // namespace fencepost::states
