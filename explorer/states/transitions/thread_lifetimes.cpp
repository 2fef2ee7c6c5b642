#include "explorer/states/transitions/thread_lifetimes.hpp"

#include "explorer/states/semantics/instruction_traits.hpp"

namespace fencepost::states {
namespace {

void letJoinersAdvance(State& state) {
  for (ThreadState& other : state.threads)
    other.mayAdvance = other.mayAdvance || other.action().kind == ActionKind::Join;
}

void removeThread(State& state, ThreadSlot thread) {
  FENCEPOST_ASSERT(thread != mainSlot && state.threads[thread].ended);
  state.threads.erase(state.threads.begin() + thread.get());
}

}  // namespace

void ThreadLifetimes::fork(State& state, ThreadSlot parent, const LocalState& next, const LocalState& start) {
  const Action& action = state.threads[parent].action();
  ThreadState child{.at = &start,
                    .cur = ViewSemantics(state, state.threads[parent]).release(Order::Release),
                    .mayAdvance = true};
  FENCEPOST_ASSERT(!state.slotOf(child.name()));
  for (const Value argument : {action.value, action.expected})
    objects_.publish(state, argument, &next.pointers);
  if (const Grouping grouping = abstraction_.precision().grouping;
      parent == mainSlot && grouping != Grouping::None) {
    child.group = GroupId(grouping == Grouping::ByFunction ? action.function.get() : action.origin.get());
    auto group = std::ranges::find(state.groups, child.group, &SymmetryGroup::id);
    if (group == state.groups.end()) group = state.groups.insert(group, {.id = child.group});
    group->unjoined.set(child.name().code);
  }
  state.threads.insert(std::ranges::lower_bound(state.threads, child.name(), {}, &ThreadState::name), child);
}

const Action* ThreadLifetimes::awaitedEnd(const State& state, ThreadSlot thread) {
  const ThreadState& self = state.threads[thread];
  const SymmetryGroup* group = state.groupOf(self.action().thread);
  const ThreadSlot other = state.slotOf(self.action().thread);
  if (group != nullptr && thread != mainSlot) return abstraction_.refineGroups(), nullptr;
  if (group == nullptr && (!other || state.threads[other].detached || isAtImplicitJoin(*self.at)))
    throw Unsupported{"it joins a thread that is not joinable"};
  if (state.awaitsOthers(self)) return nullptr;
  return &(group != nullptr ? group->end : state.threads[other].at)->action;
}

void ThreadLifetimes::join(State& state, ThreadSlot thread) {
  ThreadState& self = state.threads[thread];
  FENCEPOST_ASSERT(!state.awaitsOthers(self));
  const ThreadName name = self.action().thread;
  if (const SymmetryGroup* found = state.groupOf(name)) {
    const auto group = state.groups.begin() + (found - state.groups.data());
    group->joiningGroup = true;
    if (group->unjoined.reset(name.code).any()) return;
    self.cur |= group->cur;
    state.groups.erase(group);
  } else {
    if (name == ThreadName{}) throw Unsupported{"it joins the main thread"};
    const ThreadSlot other = state.slotOf(name);
    self.cur |= state.threads[other].cur;
    removeThread(state, other);
  }
  if (state.hasOneThread()) state.messages.clear(), state.records.clear();
}

void ThreadLifetimes::detach(State& state, ThreadName name) {
  if (state.groupOf(name) != nullptr) return abstraction_.refineGroups();
  const ThreadSlot other = state.slotOf(name);
  if (!other || state.threads[other].detached || other == mainSlot)
    throw Unsupported{"it detaches a thread that is not joinable"};
  state.threads[other].detached = state.hasDetachedThread = true;
  letJoinersAdvance(state);
  if (state.threads[other].ended) removeThread(state, other);
}

void ThreadLifetimes::end(State& state, ThreadSlot thread) {
  ThreadState& self = state.threads[thread];
  self.ended = true;
  self.acq = self.rel = {};
  objects_.publish(state, self.action().value);
  letJoinersAdvance(state);
  if (self.group) {
    SymmetryGroup& group = *std::ranges::find(state.groups, self.group, &SymmetryGroup::id);
    if (!self.at->pointers.empty() ||
        (group.end != nullptr && group.end->hashModuloSymmetry != self.at->hashModuloSymmetry))
      abstraction_.refineGroups();
    group.end = self.at;
    group.cur |= self.cur;
  }
  if (self.group || self.detached) removeThread(state, thread);
}

}  // namespace fencepost::states
