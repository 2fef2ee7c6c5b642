// Dispatch, and the starts and ends of threads.
#include "explorer/states/machine.hpp"

namespace fencepost::states {

Token epochOf(State& state, Strand& strand) {
  if (strand.epoch != Token::None) return strand.epoch;
  strand.epoch = state.newToken();
  strand.seen.add(strand.epoch);
  strand.own.add(strand.epoch);
  return strand.epoch;
}

View releasedBy(Strand& strand, Order order) {
  if (!releases(order)) return order == Order::Plain ? View{} : strand.fenced;
  strand.epoch = Token::None;
  return strand.seen;
}

State Machine::initial() {
  State state;
  const LocalStep& start = cache_.points().start(nullptr);
  state.strands.push_back({.at = start.to, .woken = true});
  heed(state, start);
  return state;
}

void Machine::regroup() {
  harvest.lessons.grouping = lore_.grouping == Grouping::ByFunction ? Grouping::ByPlace : Grouping::None;
}

void Machine::suspect(const State& state, std::size_t who, const Suspicion& suspicion) {
  // Between its joins, the main thread knows less than it really does.
  if (state.isGathering(who)) return regroup();
  const auto [entry, isNew] = harvest.suspicions.try_emplace(suspicion);
  if (isNew && deeds != nullptr) entry->second = state;
}

void Machine::heed(const State& state, const LocalStep& edge) {
  if (edge.seen.hidesPointer) learn(&Lore::addressesMatter);
  if (edge.seen.usesName) learn(&Lore::namesMatter);
  if (edge.observations.contents() == nullptr) return;
  for (const Observations::DynamicCaveat& met : edge.observations.contents()->caveats)
    harvest.caveats.emplace(met.caveat, met.origin);
  for (const auto& [first, second] : edge.observations.contents()->comparisons) {
    noteComparison(state, first, second);
    noteComparison(state, second, first);
  }
}

void Machine::list(const State& state, std::size_t who, std::vector<Way>& ways) {
  ways.clear();
  ++harvest.steps;
  const Strand& strand = state.strands[who];
  const LocalState& at = *strand.at;
  const Instruction& in = *at.instruction;
  if (in.sleeps || in.isClockAccess || in.opcode == Opcode::TimedWait)
    throw Unfit{"it waits on an atomic or uses time"};
  if (at.action.accesses()) return listAccess(state, who, ways);
  const auto only = [&](Mover mover) { ways.push_back({&cache_.step(at), mover}); };
  switch (at.action.kind) {
    case ActionKind::Fence: return only(isOrdered(state, at.action) ? Mover::None : Mover::Both);
    case ActionKind::Allocate:
    case ActionKind::Free: return only(Mover::Both);
    case ActionKind::Fork:
    case ActionKind::Detach: return only(Mover::Left);
    case ActionKind::Join: return listJoin(state, who, ways);
    case ActionKind::Choose:
      for (Value value = 0; value < at.action.count; ++value)
        ways.push_back({&cache_.step(at, {.value = value}), Mover::Right});
      return;
    case ActionKind::End:
      if (!strand.ended) ways.push_back({nullptr, Mover::Left});
      return;
    case ActionKind::Fail:
    case ActionKind::Unsupported:
      if (!strand.faulted)
        suspect(state, who, {.errorKind = at.action.errorKind, .origin = at.action.origin});
      return;
    case ActionKind::Discard: return;
    default: throw Unfit{"it notifies an atomic or meets a limit"};
  }
}

void Machine::listJoin(const State& state, std::size_t who, std::vector<Way>& ways) {
  const Strand& strand = state.strands[who];
  const Group* group = state.groupOf(strand.action().thread);
  const Strand* other = state.strandNamed(strand.action().thread);
  if (group != nullptr && who != 0) return regroup();
  if (group == nullptr && (other == nullptr || other->detached ||
                           (strand.at->instruction->opcode == Opcode::Join && strand.at->instruction->weak)))
    throw Unfit{"it joins a thread that is not joinable"};
  if (state.awaitsOthers(strand)) return;
  const Action& end = (group != nullptr ? group->end : other->at)->action;
  ways.push_back({&cache_.step(*strand.at, {.value = end.value, .children = end.count}), Mover::Left});
}

void Machine::note(State& state, const LocalState& at, const Way& way) {
  if (deeds != nullptr) state.lastDeed = deeds->add({state.lastDeed, &at, way});
}

bool Machine::take(State& state, std::size_t& who, const Way& way) {
  const Action& action = state.strands[who].action();
  note(state, *state.strands[who].at, way);
  const bool isQuiet = way.mover == Mover::Both || action.kind == ActionKind::Join;
  if (!isQuiet && state.isGathering(who)) regroup();
  if (!action.accesses() && way.mover == Mover::Left) ++state.effects;
  switch (action.kind) {
    case ActionKind::Fence: fence(state, state.strands[who]); break;
    case ActionKind::Allocate: allocate(state, who); break;
    case ActionKind::Free: free(state, who); break;
    case ActionKind::Fork: fork(state, who, way); break;
    case ActionKind::Join: join(state, who); break;
    case ActionKind::Detach: detach(state, action.thread); break;
    case ActionKind::End: return end(state, who), false;
    case ActionKind::Choose: break;
    default: access(state, who, way);
  }
  if (action.kind == ActionKind::Detach)
    who = static_cast<std::size_t>(state.strandNamed(way.edge->to->thread.name) - state.strands.data());
  state.strands[who].at = way.edge->to;
  heed(state, *way.edge);
  return true;
}

void Machine::fork(State& state, std::size_t who, const Way& way) {
  const LocalState& at = *state.strands[who].at;
  if (state.strands.size() == limits::threads) throw Unfit{"it has too many threads"};
  const LocalStep& start = cache_.points().start(&at);
  Strand child{.at = start.to, .seen = releasedBy(state.strands[who], Order::Release), .woken = true};
  // What the parent does not keep is the child's own.
  for (const Value given : {at.action.value, at.action.expected})
    publish(state, given, &way.edge->to->pointers);
  if (who == 0 && lore_.grouping != Grouping::None) {
    child.group =
        GroupId(lore_.grouping == Grouping::ByFunction ? at.action.function.get() : at.action.origin.get());
    auto group = std::ranges::find(state.groups, child.group, &Group::id);
    if (group == state.groups.end()) group = state.groups.insert(group, {.id = child.group});
    group->unjoined.set(child.name().code);
  }
  state.strands.insert(std::ranges::lower_bound(state.strands, child.name(), {}, &Strand::name), child);
  heed(state, start);
}

void Machine::join(State& state, std::size_t& who) {
  Strand& strand = state.strands[who];
  const ThreadName name = strand.action().thread;
  if (const Group* found = state.groupOf(name)) {
    const auto group = state.groups.begin() + (found - state.groups.data());
    group->gathering = true;
    if (group->unjoined.reset(name.code).any()) return;
    strand.seen |= group->seen;
    state.groups.erase(group);
  } else {
    if (name == ThreadName{}) throw Unfit{"it joins the main thread"};
    const auto other = state.strands.begin() + (state.strandNamed(name) - state.strands.data());
    strand.seen |= other->seen;
    if (name < strand.name()) --who;
    state.strands.erase(other);
  }
  if (state.hasOneThread()) state.messages.clear(), state.uses.clear();
}

void Machine::detach(State& state, ThreadName name) {
  if (state.groupOf(name) != nullptr) return regroup();
  const auto other = std::ranges::find(state.strands, name, &Strand::name);
  if (other == state.strands.end() || other->detached || name == ThreadName{})
    throw Unfit{"it detaches a thread that is not joinable"};
  other->detached = state.haunted = true;
  for (Strand& strand : state.strands)
    strand.woken = strand.woken || strand.action().kind == ActionKind::Join;
  if (other->ended) state.strands.erase(other);
}

void Machine::end(State& state, std::size_t who) {
  Strand& strand = state.strands[who];
  strand.ended = true;
  strand.pending = strand.fenced = {};
  publish(state, strand.action().value);
  for (Strand& other : state.strands) other.woken = other.woken || other.action().kind == ActionKind::Join;
  if (strand.group) {
    Group& group = *std::ranges::find(state.groups, strand.group, &Group::id);
    if (!strand.at->pointers.empty() ||
        (group.end != nullptr && group.end->hashModuloSymmetry != strand.at->hashModuloSymmetry))
      regroup();
    group.end = strand.at;
    group.seen |= strand.seen;
  }
  if (strand.group || strand.detached)
    state.strands.erase(state.strands.begin() + static_cast<std::ptrdiff_t>(who));
}

}  // namespace fencepost::states
