#include "explorer/states/expander.hpp"

namespace fencepost::states {
namespace {

bool areTwins(const Lore& lore, const Strand& one, const Strand& other) {
  return one.at->hashModuloSymmetry == other.at->hashModuloSymmetry && one.group == other.group &&
         one.at->pointers == other.at->pointers && one.seen == other.seen && one.pending == other.pending &&
         one.fenced == other.fenced && (lore.weak || one.own == other.own) && one.faulted == other.faulted;
}

/// The group that the main thread waits for, if it may really be further on.
const Group* delayingGroup(const State& state) {
  const Action& action = state.strands.front().action();
  const Group* group = action.kind == ActionKind::Join ? state.groupOf(action.thread) : nullptr;
  return group != nullptr && group->end != nullptr ? group : nullptr;
}

}  // namespace

Standing Expander::expand(const State* state, const Sink& sink) {
  const Turns::Sink withKey = [&](State& next, bool fresh) {
    const Fingerprint key = keys_.of(next);
    machine.harvest.steps +=
        2 + (next.strands.size() + next.messages.size() + next.uses.size() + next.memory.size()) / 4;
    sink(next, key, fresh);
  };
  try {
    if (state != nullptr) return expandThreads(*state, withKey);
    State first = machine.initial();
    turns_.settle(first);
    withKey(first, true);
  } catch (const Unfit& unfit) {
    machine.harvest.unfit = unfit;
  }
  return {};
}

Standing Expander::expandThreads(const State& state, const Turns::Sink& sink) {
  Standing standing{.finished = true};
  bool moves = false;
  bool mainMayWait = false;
  bool allBlock = true;
  bool allMayBlock = true;
  const Turns::Sink noting = [&](State& next, bool fresh) { moves = true, sink(next, fresh); };
  for (std::size_t who = 0; who < state.strands.size(); ++who) {
    const Strand& strand = state.strands[who];
    if (strand.ended) continue;
    standing.finished = false;
    if (isNameless(lore_, strand) &&
        std::ranges::any_of(std::span(state.strands).first(who),
                            [&](const Strand& other) { return areTwins(lore_, strand, other); }))
      continue;
    const Prospects prospects = turns_.from(state, who, noting);
    standing.ends = standing.ends || prospects.stops;
    standing.hidesBlocking = standing.hidesBlocking || prospects.blocksLater;
    mainMayWait = mainMayWait || (who == 0 && prospects.blocksLater && !state.groups.empty());
    allBlock = allBlock && prospects.blocks;
    allMayBlock = allMayBlock && (prospects.blocks || prospects.blocksLater);
  }
  if (standing.finished) return {.finished = true, .ends = true};
  standing.ends = standing.ends || state.faulted;
  if (allBlock && !state.faulted) {
    noteStandstill(state);
    standing.ends = true;
  } else if (allMayBlock && !state.faulted && !lore_.showsBlocking) {
    machine.harvest.lessons.showsBlocking = true;
  } else if (!moves || standing.ends) {
    if (mainMayWait) machine.harvest.lessons.showsBlocking = true;
    rehearseJoins(state);
  }
  return standing;
}

void Expander::noteStandstill(const State& state) {
  if (delayingGroup(state) != nullptr) return machine.regroup();
  Value places = 0;
  for (const Strand& strand : state.strands)
    places += strand.ended ? 0 : mixBits(strand.action().origin.get() + 1);
  machine.suspect(state, state.strands.size(), {.errorKind = ErrorKind::Deadlock, .place = places});
}

/// Some of a group may never end. What the main thread does between its joins must then be harmless all the
/// same.
void Expander::rehearseJoins(const State& state) {
  const Group* group = delayingGroup(state);
  if (group == nullptr) return;
  State rehearsal = state;
  std::erase_if(rehearsal.strands, [&](const Strand& strand) { return strand.group == group->id; });
  std::vector<Way> ways;
  for (std::size_t main = 0, steps = 0;; ++steps) {
    const Action& action = rehearsal.strands.front().action();
    const Group* next = action.kind == ActionKind::Join ? rehearsal.groupOf(action.thread) : nullptr;
    if (next != nullptr && next->id == group->id && next->unjoined.count() == 1) return;
    machine.list(rehearsal, main, ways);
    if (ways.size() != 1 || steps == limits::events ||
        (ways.front().mover != Mover::Both && action.kind != ActionKind::Join))
      return machine.regroup();
    machine.take(rehearsal, main, ways.front());
  }
}

}  // namespace fencepost::states
