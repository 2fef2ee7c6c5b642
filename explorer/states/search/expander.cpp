#include "explorer/states/search/expander.hpp"

namespace fencepost::states {
namespace {

bool areSymmetric(const Precision& precision, const ThreadState& one, const ThreadState& other) {
  return one.at->hashModuloSymmetry == other.at->hashModuloSymmetry && one.group == other.group &&
         one.at->pointers == other.at->pointers && one.cur == other.cur && one.acq == other.acq &&
         one.rel == other.rel && (precision.weak || one.own == other.own) && one.faulted == other.faulted;
}

/// The group that the main thread waits for, if it may really be further on.
const SymmetryGroup* delayingGroup(const State& state) {
  const Action& action = state.threads.front().action();
  const SymmetryGroup* group = action.kind == ActionKind::Join ? state.groupOf(action.thread) : nullptr;
  return group != nullptr && group->end != nullptr ? group : nullptr;
}

}  // namespace

StateStatus Expander::expand(const State* state, const Sink& sink) {
  const TransactionBuilder::Sink withKey = [&](State& next, bool fair) {
    const Fingerprint key = canonicaliser_.of(next);
    machine.result.steps +=
        2 + (next.threads.size() + next.messages.size() + next.records.size() + next.memory.size()) / 4;
    sink(next, key, fair);
  };
  try {
    if (state != nullptr) return expandThreads(*state, withKey);
    State first = machine.initial();
    transactions_.settle(first);
    withKey(first, true);
  } catch (const Unfit& unfit) {
    machine.result.unfit = unfit;
  }
  return {};
}

StateStatus Expander::expandThreads(const State& state, const TransactionBuilder::Sink& sink) {
  StateStatus stateStatus{.finished = true};
  bool moves = false;
  bool mainMayWait = false;
  bool allBlock = true;
  bool allMayBlock = true;
  const TransactionBuilder::Sink noting = [&](State& next, bool fair) { moves = true, sink(next, fair); };
  for (std::size_t thread = 0; thread < state.threads.size(); ++thread) {
    const ThreadState& self = state.threads[thread];
    if (self.ended) continue;
    stateStatus.finished = false;
    if (isSymmetric(precision_, self) &&
        std::ranges::any_of(std::span(state.threads).first(thread),
                            [&](const ThreadState& other) { return areSymmetric(precision_, self, other); }))
      continue;
    const ThreadStatus status = transactions_.from(state, thread, noting);
    stateStatus.ends = stateStatus.ends || status.stops;
    stateStatus.hidesBlocking = stateStatus.hidesBlocking || status.blocksLater;
    mainMayWait = mainMayWait || (thread == 0 && status.blocksLater && !state.groups.empty());
    allBlock = allBlock && status.blocks;
    allMayBlock = allMayBlock && (status.blocks || status.blocksLater);
  }
  if (stateStatus.finished) return {.finished = true, .ends = true};
  stateStatus.ends = stateStatus.ends || state.faulted;
  if (allBlock && !state.faulted) {
    reportDeadlock(state);
    stateStatus.ends = true;
  } else if (allMayBlock && !state.faulted && !precision_.showsBlocking) {
    machine.result.refinement.showsBlocking = true;
  } else if (!moves || stateStatus.ends) {
    if (mainMayWait) machine.result.refinement.showsBlocking = true;
    checkPartialJoins(state);
  }
  return stateStatus;
}

void Expander::reportDeadlock(const State& state) {
  if (delayingGroup(state) != nullptr) return machine.refineGroups();
  Value places = 0;
  for (const ThreadState& self : state.threads)
    places += self.ended ? 0 : mixBits(self.action().origin.get() + 1);
  machine.suspect(state, state.threads.size(), {.errorKind = ErrorKind::Deadlock, .place = places});
}

/// Some of a group may never end. What the main thread does between its joins must then be harmless all the
/// same.
void Expander::checkPartialJoins(const State& state) {
  const SymmetryGroup* group = delayingGroup(state);
  if (group == nullptr) return;
  State partial = state;
  std::erase_if(partial.threads, [&](const ThreadState& self) { return self.group == group->id; });
  std::vector<Transition> transitions;
  for (std::size_t main = 0, steps = 0;; ++steps) {
    const Action& action = partial.threads.front().action();
    const SymmetryGroup* next = action.kind == ActionKind::Join ? partial.groupOf(action.thread) : nullptr;
    if (next != nullptr && next->id == group->id && next->unjoined.count() == 1) return;
    machine.list(partial, main, transitions);
    if (transitions.size() != 1 || steps == limits::events ||
        (transitions.front().mover != Mover::Both && action.kind != ActionKind::Join))
      return machine.refineGroups();
    machine.take(partial, main, transitions.front());
  }
}

}  // namespace fencepost::states
