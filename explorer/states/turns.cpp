#include "explorer/states/turns.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t gone = ~std::size_t{0};  ///< In place of a thread that has ended.
constexpr unsigned mostVisits = 2;
constexpr unsigned mostChoices = 2;
constexpr std::size_t mostStops = 4'000;
constexpr std::uint64_t longestRun = 2'000'000;

}  // namespace

/// Takes the steps that leave no choice and move as `most` or better. True if they go round in a circle.
bool Turns::run(State& state, std::size_t& who, Mover most) {
  // Brent's method: compare with a mark that moves at each power of two.
  std::pair<Value, Value> mark;
  for (std::uint64_t steps = 1; steps < longestRun; ++steps) {
    const std::pair here{state.strands[who].at->hashModuloAllocation, state.effects};
    if (here == mark) return true;
    // A loop that keeps writing may be waiting for another thread.
    if (here.first == mark.first && steps > (most == Mover::Left ? 256 : 16) && !state.hasOneThread())
      return false;
    if (std::has_single_bit(steps)) mark = here;
    if (steps % 8 == 0 && most == Mover::Left &&
        static_cast<unsigned>(state.taken.firstMissing()) > View::capacity / 2)
      state.tidy();
    machine_.list(state, who, runWays_);
    if (runWays_.size() != 1 || (runWays_.front().mover != Mover::Both && runWays_.front().mover != most))
      return false;
    if (!machine_.take(state, who, runWays_.front())) return who = gone, false;
  }
  throw Unfit{"a thread runs on and on"};
}

void Turns::settle(State& state) {
  for (;;) {
    const auto woken = std::ranges::find(state.strands, true, &Strand::woken);
    if (woken == state.strands.end()) return;
    woken->woken = false;
    auto who = static_cast<std::size_t>(woken - state.strands.begin());
    run(state, who, Mover::Left);
  }
}

Prospects Turns::from(const State& state, std::size_t who, const Sink& sink) {
  who_ = who;
  stops_.assign(1, {.state = &state, .fresh = true});
  freshLinks_.clear();
  commits_.clear();
  for (StopId id(0); id.get() < stops_.size(); id = id.next()) {
    if (!stops_[id].better && !stops_[id].blocks && !stops_[id].yields) expand(id);
  }
  markFresh();
  for (const auto& [id, way] : commits_) {
    if (!stops_[id].better) commit(id, way, sink);
  }
  return prospects(sink);
}

void Turns::expand(StopId id) {
  const State& state = *stops_[id].state;
  machine_.list(state, who_, ways_);
  if (ways_.empty()) (state.strands[who_].action().stops() ? stops_[id].ends : stops_[id].blocks) = true;
  for (const Way& way : ways_) {
    if (leadsBack(id, way)) continue;
    if (way.mover == Mover::Both || way.mover == Mover::Right) {
      advance(id, way);
    } else {
      commits_.emplace_back(id, way);
    }
  }
}

Turns::StopId Turns::onTrail(StopId id, const LocalState& at, Value effects) const {
  while (id && (stops_[id].state->strands[who_].at->hashModuloAllocation != at.hashModuloAllocation ||
                stops_[id].state->effects != effects))
    id = stops_[id].parent;
  return id;
}

void Turns::link(StopId from, const Way& way, StopId to) {
  if (!way.fresh) return;
  freshLinks_.push_back({from, to});
  if (stops_[from].state->strands[who_].action().kind != ActionKind::Choose) stops_[from].freshNext = to;
}

/// The commonest way to be dropped, found without making its state.
bool Turns::leadsBack(StopId id, const Way& way) {
  if (way.edge == nullptr || !way.edge->from->action.reads() || way.treatment.troubled || way.uninitialised)
    return false;
  if (way.writes() && way.edge->written != way.edge->reply.value) return false;
  const State& state = *stops_[id].state;
  const StopId earlier = onTrail(id, *way.edge->to, state.effects);
  if (!earlier) return false;
  if (way.mover != Mover::Right &&
      (stops_[earlier].state->looks != state.looks || way.treatment.mayBeWrittenPlainly()))
    return false;
  machine_.heed(state, *way.edge);
  link(id, way, earlier);
  return true;
}

/// Can the thread do from `first` all that it can from `second`?
bool Turns::isBetter(const State& first, const State& second) const {
  const Strand& one = first.strands[who_];
  const Strand& other = second.strands[who_];
  return one.at->hashModuloAllocation == other.at->hashModuloAllocation && first.effects == second.effects &&
         first.looks == second.looks && one.faulted == other.faulted && one.seen.isIn(other.seen) &&
         one.pending.isIn(other.seen | other.pending) && one.fenced.isIn(other.fenced) &&
         (one.epoch != Token::None || other.epoch == Token::None);
}

void Turns::advance(StopId id, const Way& way) {
  if (stops_.size() == mostStops) throw Unfit{"a thread has too many ways to read"};
  if (pool_.size() < stops_.size()) pool_.emplace_back();
  State& state = pool_[stops_.size() - 1];
  state = *stops_[id].state;
  std::size_t who = who_;
  machine_.take(state, who, way);
  const bool spins = run(state, who, Mover::Both);
  if (spins && way.mover == Mover::Both && state.effects == stops_[id].state->effects) {
    stops_[id].blocks = true;
    return;
  }
  if (const StopId earlier = onTrail(id, *state.strands[who].at, state.effects))
    return link(id, way, earlier);
  const StopId fresh(stops_.size());
  for (const StopId other : stops_.ids()) {
    if (!stops_[other].better && isBetter(*stops_[other].state, state)) return link(id, way, other);
  }
  for (Stop& other : stops_) {
    if (!other.better && isBetter(state, *other.state)) other.better = fresh;
  }
  unsigned visits = 0;
  for (StopId earlier = id; earlier; earlier = stops_[earlier].parent)
    visits += stops_[earlier].state->strands[who].at->hashModuloAllocation ==
                      state.strands[who].at->hashModuloAllocation
                  ? 1U
                  : 0U;
  stops_.add({.state = &state, .parent = id, .blocks = spins, .yields = visits >= mostVisits});
  link(id, way, fresh);
}

Turns::StopId Turns::resolved(StopId id) const {
  while (id && stops_[id].better) id = stops_[id].better;
  return id;
}

void Turns::markFresh() {
  stops_[resolved(StopId(0))].fresh = true;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Link& each : freshLinks_) {
      if (stops_[each.from].fresh && !std::exchange(stops_[resolved(each.to)].fresh, true)) changed = true;
    }
  }
}

void Turns::commit(StopId id, const Way& way, const Sink& sink) {
  State& state = scratch_ = *stops_[id].state;
  std::size_t who = who_;
  machine_.beginCommit();
  finish(state, machine_.take(state, who, way) ? who : gone, id, way, sink, mostChoices);
}

/// A choice can be made at once too, if each alternative gets a turn of its own.
void Turns::finish(State& state, std::size_t who, StopId id, const Way& way, const Sink& sink,
                   unsigned choices) {
  if (who != gone) run(state, who, Mover::Left);
  if (who != gone && choices > 0 && state.strands[who].action().kind == ActionKind::Choose) {
    for (const Way& alternative : std::vector(runWays_)) {
      State chosen = state;
      machine_.take(chosen, who, alternative);
      finish(chosen, who, id, way, sink, choices - 1);
    }
    return;
  }
  settle(state);
  const LocalState& start = *stops_[id].state->strands[who_].at;
  const bool isThere = who_ < state.strands.size() && state.strands[who_].name() == start.thread.name;
  const StopId earlier = isThere ? onTrail(id, *state.strands[who_].at, state.effects) : StopId{};
  // A round of reads alone can be had again after any other thread's turn. This one might then be ordered
  // after that.
  if (!earlier || stops_[earlier].state->looks != state.looks)
    return sink(state, way.fresh && stops_[id].fresh);
  // With another alternative, the round need not come back.
  if (choices == mostChoices) link(id, way, earlier);
}

Prospects Turns::prospects(const Sink& sink) {
  Prospects found;
  const auto isOnCycle = [&](StopId id, StopId with) {
    bool passes = false;
    StopId next = id;
    for (std::size_t steps = 0; steps < stops_.size() && next; ++steps) {
      passes = passes || next == with;
      if ((next = resolved(stops_[next].freshNext)) == id) return passes;
    }
    return false;
  };
  const StopId root(0);
  for (const StopId id : stops_.ids()) {
    const Stop& stop = stops_[id];
    if (stop.better) continue;
    if (stop.yields) sink(scratch_ = *stop.state, stop.fresh);
    const bool blocks = stop.blocks || isOnCycle(id, id);
    const bool isHere = id == root || isOnCycle(id, root);
    found.stops = found.stops || (stop.ends && stop.fresh);
    found.blocks = found.blocks || (blocks && isHere);
    if (isHere || (!blocks && !stop.ends)) continue;
    found.blocksLater = found.blocksLater || blocks;
    // No turn may ever come of this stop, so what the thread has written on its way must be shown to the
    // others.
    if (stop.state->effects != stops_[root].state->effects || (blocks && lore_.showsBlocking))
      sink(scratch_ = *stop.state, stop.fresh);
  }
  return found;
}

}  // namespace fencepost::states
