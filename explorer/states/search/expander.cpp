#include "explorer/states/search/expander.hpp"

namespace fencepost::states {
namespace {

bool areSymmetric(const Precision& precision, const ThreadState& one, const ThreadState& other) {
  return one.at->hashModuloSymmetry == other.at->hashModuloSymmetry && one.group == other.group &&
         one.at->pointers == other.at->pointers && one.cur == other.cur && one.acq == other.acq &&
         one.rel == other.rel && (precision.weak || one.own == other.own) && one.faulted == other.faulted;
}

/// The group that the main thread waits for, if a member has ended. The real program may then be past this
/// join.
const SymmetryGroup* delayingGroup(const State& state) {
  const Action& action = state.threads.front().action();
  const SymmetryGroup* group = action.kind == ActionKind::Join ? state.groupOf(action.thread) : nullptr;
  return group != nullptr && group->end != nullptr ? group : nullptr;
}

bool hasProcessEnded(const State& state) {
  const ThreadState& main = state.threads.front();
  if (!main.ended || main.action().ending == Ending::Thread) return false;
  return main.action().ending == Ending::Process ||
         std::ranges::all_of(state.threads,
                             [](const ThreadState& self) { return self.ended || self.detached; });
}

}  // namespace

StateStatus Expander::expand(const State* state, const Sink& sink) {
  const TransactionBuilder::Sink withKey = [&](State& next, bool fair) {
    const Fingerprint key = canonicaliser_.of(next);
    result().steps +=
        2 + (next.threads.size() + next.messages.size() + next.records.size() + next.memory.size()) / 4;
    sink(next, key, fair);
  };
  try {
    if (state != nullptr) return expandThreads(*state, withKey);
    State first = system_.initial();
    transactions_.advanceUnblocked(first);
    withKey(first, true);
  } catch (const Unsupported& unsupported) {
    result().unsupported = unsupported;
  } catch (const Restart&) {
    result().restarts = true;
  }
  return {};
}

StateStatus Expander::expandThreads(const State& state, const TransactionBuilder::Sink& sink) {
  StateStatus status{.finished = true};
  bool moves = false;
  bool mainMayWait = false;
  bool allBlock = true;
  bool allMayBlock = true;
  const TransactionBuilder::Sink noting = [&](State& next, bool fair) { moves = true, sink(next, fair); };
  for (const ThreadSlot thread : state.threads.ids()) {
    const ThreadState& self = state.threads[thread];
    if (self.ended) continue;
    status.finished = false;
    if (isSymmetric(precision_, self) &&
        std::ranges::any_of(std::span(state.threads).first(thread.get()),
                            [&](const ThreadState& other) { return areSymmetric(precision_, self, other); }))
      continue;
    const ThreadStatus own = transactions_.from(state, thread, noting);
    status.ends = status.ends || own.stops;
    status.hidesBlocking = status.hidesBlocking || own.blocksLater;
    mainMayWait = mainMayWait || (thread == mainSlot && own.blocksLater && !state.groups.empty());
    allBlock = allBlock && own.blocks;
    allMayBlock = allMayBlock && (own.blocks || own.blocksLater);
  }
  if (status.finished) return {.finished = true, .ends = true};
  if (hasProcessEnded(state)) return {.finished = true, .ends = true};
  status.ends = status.ends || state.faulted;
  if (allBlock && !state.faulted) {
    reportDeadlock(state);
    status.ends = true;
  } else if (allMayBlock && !state.faulted && !precision_.showsBlocking) {
    result().refinement.showsBlocking = true;
  } else if (!moves || status.ends) {
    if (mainMayWait) result().refinement.showsBlocking = true;
    checkPartialJoins(state);
  }
  return status;
}

void Expander::reportDeadlock(const State& state) {
  if (delayingGroup(state) != nullptr) return system_.abstraction().refineGroups();
  Value places = 0;
  for (const ThreadState& self : state.threads)
    places += self.ended ? 0 : mixBits(self.action().origin.get() + 1);
  system_.reporter().report(state, ThreadSlot{}, {.errorKind = ErrorKind::Deadlock, .place = places});
}

/// An execution ends here while some members of a group still run, so the main thread never starts its joins.
/// In the real program it may make some. This runs it up to the last join as if all had ended, to check that
/// it does nothing on the way that could be an error or be seen by another thread.
void Expander::checkPartialJoins(const State& state) {
  const SymmetryGroup* group = delayingGroup(state);
  if (group == nullptr) return;
  State partial = state;
  std::erase_if(partial.threads, [&](const ThreadState& self) { return self.group == group->id; });
  std::vector<Transition> transitions;
  for (std::size_t steps = 0;; ++steps) {
    const Action& action = partial.threads.front().action();
    const SymmetryGroup* next = action.kind == ActionKind::Join ? partial.groupOf(action.thread) : nullptr;
    if (next != nullptr && next->id == group->id && next->unjoined.count() == 1) return;
    system_.list(partial, mainSlot, transitions);
    if (transitions.size() != 1 || steps == limits::events ||
        (transitions.front().mover != Mover::Both && action.kind != ActionKind::Join))
      return system_.abstraction().refineGroups();
    system_.take(partial, mainSlot, transitions.front());
  }
}

}  // namespace fencepost::states
