#include "explorer/states/search/transactions.hpp"

namespace fencepost::states {
namespace {

constexpr unsigned mostVisits = 2;
constexpr unsigned mostChoices = 2;
constexpr std::size_t mostInnerNodes = 4'000;
constexpr std::uint64_t longestRun = 2'000'000;

/// The digests do not say in which epoch an access was made, and a release may lie between two.
bool areAlike(const AccessRecord& one, const AccessRecord& other) {
  return one.address == other.address && one.kind == other.kind && one.token == other.token;
}

}  // namespace

/// Takes steps while each is the only one, and is a both-mover or `allowed`. True if they form a cycle.
/// `thread` becomes none if the thread ends.
bool TransactionBuilder::run(State& state, ThreadSlot& thread, Mover allowed) {
  // Brent's method: compare with a mark that moves at each power of two.
  std::pair<Value, Value> mark;
  for (std::uint64_t steps = 1; steps < longestRun; ++steps) {
    const std::pair here{state.threads[thread].at->hashModuloAllocation, state.writeDigest};
    if (here == mark) return true;
    // A loop that keeps writing may be waiting for another thread.
    if (here.first == mark.first && steps > (allowed == Mover::Left ? 256 : 16) && !state.hasOneThread())
      return false;
    if (std::has_single_bit(steps)) mark = here;
    if (steps % 8 == 0 && allowed == Mover::Left &&
        static_cast<unsigned>(state.liveTokens.firstMissing()) > View::capacity / 2)
      state.collectGarbage();
    system_.list(state, thread, runTransitions_);
    if (runTransitions_.size() != 1 ||
        (runTransitions_.front().mover != Mover::Both && runTransitions_.front().mover != allowed))
      return false;
    thread = system_.take(state, thread, runTransitions_.front());
    if (!thread) return false;
  }
  throw Unsupported{"a thread runs on and on"};
}

void TransactionBuilder::advanceUnblocked(State& state) {
  for (;;) {
    const auto next = std::ranges::find(state.threads, true, &ThreadState::mayAdvance);
    if (next == state.threads.end()) return;
    next->mayAdvance = false;
    ThreadSlot thread(static_cast<std::size_t>(next - state.threads.begin()));
    run(state, thread, Mover::Left);
  }
}

ThreadStatus TransactionBuilder::from(const State& state, ThreadSlot thread, const Sink& sink) {
  thread_ = thread;
  nodes_.assign(1, {.state = &state, .fair = true});
  fairLinks_.clear();
  linksChoices_ = false;
  commits_.clear();
  for (InnerNodeId id(0); id.get() < nodes_.size(); id = id.next()) {
    if (!nodes_[id].subsumedBy && !nodes_[id].blocks && !nodes_[id].yields) expand(id);
  }
  markFair();
  for (const auto& [id, transition] : commits_) {
    if (!nodes_[id].subsumedBy) commit(id, transition, sink);
  }
  return finishUncommitted(sink);
}

void TransactionBuilder::expand(InnerNodeId id) {
  const State& state = *nodes_[id].state;
  system_.list(state, thread_, transitions_);
  const Action& action = state.threads[thread_].action();
  if (transitions_.empty())
    (action.stops() && action.kind != ActionKind::Spin ? nodes_[id].ends : nodes_[id].blocks) = true;
  for (const Transition& transition : transitions_) {
    if (leadsBack(id, transition)) continue;
    if (transition.mover == Mover::Both || transition.mover == Mover::Right) {
      advance(id, transition);
    } else {
      commits_.emplace_back(id, transition);
    }
  }
}

/// The nearest of `id` and its ancestors that has this local state and these effects, if any.
TransactionBuilder::InnerNodeId TransactionBuilder::ancestorAt(InnerNodeId id, const LocalState& at,
                                                               Value writeDigest) const {
  while (id && (nodes_[id].state->threads[thread_].at->hashModuloAllocation != at.hashModuloAllocation ||
                nodes_[id].state->writeDigest != writeDigest))
    id = nodes_[id].parent;
  return id;
}

/// Has `state` a record of a read that its ancestor lacks? With weak accesses, a thread may learn that the
/// loop has ended without being ordered after that read.
bool TransactionBuilder::losesRecords(InnerNodeId ancestor, const State& state) const {
  return system_.abstraction().precision().weak && nodes_[ancestor].state->readDigest != state.readDigest;
}

void TransactionBuilder::link(InnerNodeId from, const Transition& transition, InnerNodeId to) {
  if (!transition.fair) return;
  fairLinks_.push_back({from, to});
  const bool chooses = nodes_[from].state->threads[thread_].action().kind == ActionKind::Choose;
  chooses ? void(linksChoices_ = true) : void(nodes_[from].fairNext = to);
}

/// Is this the last read of a spin that comes back to an ancestor? That is the commonest dropped branch, so
/// it is found without making its state.
bool TransactionBuilder::leadsBack(InnerNodeId id, const Transition& transition) {
  if (transition.step == nullptr || !transition.step->from->action.reads() || transition.access.mayRace ||
      transition.uninitialised)
    return false;
  if (transition.writes() && transition.step->written != transition.step->reply.value) return false;
  const State& state = *nodes_[id].state;
  const InnerNodeId earlier = ancestorAt(id, *transition.step->to, state.writeDigest);
  if (!earlier || losesRecords(earlier, state)) return false;
  if (transition.mover != Mover::Right &&
      (nodes_[earlier].state->readDigest != state.readDigest || transition.access.mayBeWrittenPlainly()))
    return false;
  system_.recordLocalEffects(state, *transition.step);
  link(id, transition, earlier);
  return true;
}

/// Can the thread do from `first` all that it can from `second`?
bool TransactionBuilder::subsumes(const State& first, const State& second) const {
  const ThreadState& one = first.threads[thread_];
  const ThreadState& other = second.threads[thread_];
  return one.at->hashModuloAllocation == other.at->hashModuloAllocation &&
         first.writeDigest == second.writeDigest && first.readDigest == second.readDigest &&
         one.faulted == other.faulted && one.cur.isIn(other.cur) && one.acq.isIn(other.cur | other.acq) &&
         one.rel.isIn(other.rel) && (one.epoch != Token::None || other.epoch == Token::None) &&
         system_.abstraction().uses(Reduction::Transactions) &&
         std::ranges::equal(first.records, second.records, areAlike);
}

void TransactionBuilder::advance(InnerNodeId id, const Transition& transition) {
  if (nodes_.size() == mostInnerNodes) throw Unsupported{"a thread has too many ways to read"};
  if (pool_.size() < nodes_.size()) pool_.emplace_back();
  State& state = pool_[nodes_.size() - 1];
  state = *nodes_[id].state;
  ThreadSlot thread = system_.take(state, thread_, transition);
  const bool spins = run(state, thread, Mover::Both);
  FENCEPOST_ASSERT(thread == thread_);
  if (spins && transition.mover == Mover::Both && state.writeDigest == nodes_[id].state->writeDigest) {
    nodes_[id].blocks = true;
    return;
  }
  if (const InnerNodeId earlier = ancestorAt(id, *state.threads[thread].at, state.writeDigest);
      earlier && !losesRecords(earlier, state))
    return link(id, transition, earlier);
  const InnerNodeId added(nodes_.size());
  for (const InnerNodeId other : nodes_.ids()) {
    if (!nodes_[other].subsumedBy && subsumes(*nodes_[other].state, state))
      return link(id, transition, other);
  }
  for (InnerNode& other : nodes_) {
    if (!other.subsumedBy && subsumes(state, *other.state)) other.subsumedBy = added;
  }
  unsigned visits = 0;
  const Value here = state.threads[thread].at->hashModuloAllocation;
  for (InnerNodeId earlier = id; earlier; earlier = nodes_[earlier].parent)
    visits += nodes_[earlier].state->threads[thread].at->hashModuloAllocation == here ? 1U : 0U;
  nodes_.add({.state = &state, .parent = id, .blocks = spins, .yields = visits >= mostVisits});
  link(id, transition, added);
}

TransactionBuilder::InnerNodeId TransactionBuilder::resolved(InnerNodeId id) const {
  while (id && nodes_[id].subsumedBy) id = nodes_[id].subsumedBy;
  return id;
}

void TransactionBuilder::markFair() {
  nodes_[resolved(InnerNodeId(0))].fair = true;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Link& each : fairLinks_) {
      if (nodes_[each.from].fair && !std::exchange(nodes_[resolved(each.to)].fair, true)) changed = true;
    }
  }
}

void TransactionBuilder::commit(InnerNodeId id, const Transition& transition, const Sink& sink) {
  State& state = scratch_ = *nodes_[id].state;
  system_.beginCommit();
  finish(state, system_.take(state, thread_, transition), id, transition, sink, mostChoices);
}

/// Takes the left movers after the commit `transition`. Up to `choices` choices count as such, with one
/// successor for each alternative.
void TransactionBuilder::finish(State& state, ThreadSlot thread, InnerNodeId id, const Transition& transition,
                                const Sink& sink, unsigned choices) {
  if (thread) run(state, thread, Mover::Left);
  if (thread && choices > 0 && state.threads[thread].action().kind == ActionKind::Choose) {
    for (const Transition& alternative : std::vector(runTransitions_)) {
      State chosen = state;
      system_.take(chosen, thread, alternative);
      Transition both = transition;
      both.fair = transition.fair && alternative.fair;
      finish(chosen, thread, id, both, sink, choices - 1);
    }
    return;
  }
  advanceUnblocked(state);
  const LocalState& start = *nodes_[id].state->threads[thread_].at;
  const bool isThere =
      thread_.get() < state.threads.size() && state.threads[thread_].name() == start.thread.name;
  const InnerNodeId earlier =
      isThere ? ancestorAt(id, *state.threads[thread_].at, state.writeDigest) : InnerNodeId{};
  // A transaction that comes back with no net write is dropped, unless it has recorded a read. That record is
  // needed to find a race with a later write: if the read is repeated after the write, it may be ordered
  // after it.
  if (!earlier || nodes_[earlier].state->readDigest != state.readDigest) {
    nodes_[id].commits = nodes_[id].commits || transition.fair;
    return sink(state, transition.fair && nodes_[id].fair);
  }
  if (choices == mostChoices) return link(id, transition, earlier);
  // After a choice this is no spin, since another alternative may leave the loop.
  if (transition.fair) fairLinks_.push_back({id, earlier}), linksChoices_ = true;
}

/// Do the only fair transitions lead from `id` back to it, through `with`?
bool TransactionBuilder::isOnCycle(InnerNodeId id, InnerNodeId with) const {
  bool passes = false;
  InnerNodeId next = id;
  for (std::size_t steps = 0; steps < nodes_.size() && next; ++steps) {
    passes = passes || next == with;
    if ((next = resolved(nodes_[next].fairNext)) == id) return passes;
  }
  return false;
}

/// In one step or more.
auto TransactionBuilder::fairlyReachableFrom(InnerNodeId id) const -> Table<InnerNodeId, bool> {
  Table<InnerNodeId, bool> reached(nodes_.size());
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Link& each : fairLinks_) {
      const InnerNodeId from = resolved(each.from);
      if ((from == id || reached[from]) && !reached[resolved(each.to)])
        changed = reached[resolved(each.to)] = true;
    }
  }
  return reached;
}

/// The nodes from which the thread only goes round, whatever it chooses.
auto TransactionBuilder::trappedByChoices() const -> Table<InnerNodeId, bool> {
  Table<InnerNodeId, bool> trapped(nodes_.size());
  for (const InnerNodeId id : nodes_.ids()) {
    const InnerNode& node = nodes_[id];
    trapped[id] =
        !node.subsumedBy && !node.commits && !node.yields && !node.ends && !node.blocks && !isOnCycle(id, id);
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Link& each : fairLinks_) {
      if (trapped[each.from] && !trapped[resolved(each.to)]) trapped[each.from] = false, changed = true;
    }
  }
  return trapped;
}

/// Gives `sink` the inner nodes that are successors though they have not committed.
ThreadStatus TransactionBuilder::finishUncommitted(const Sink& sink) {
  ThreadStatus found;
  const Table<InnerNodeId, bool> trapped = linksChoices_ ? trappedByChoices() : Table<InnerNodeId, bool>();
  const InnerNodeId root(0);
  for (const InnerNodeId id : nodes_.ids()) {
    const InnerNode& node = nodes_[id];
    if (node.subsumedBy) continue;
    if (node.yields) sink(scratch_ = *node.state, node.fair);
    bool blocks = node.blocks || isOnCycle(id, id);
    bool isHere = id == root || isOnCycle(id, root);
    if (linksChoices_ && trapped[id]) {
      const Table<InnerNodeId, bool> reached = fairlyReachableFrom(id);
      blocks = reached[id];
      isHere = isHere || reached[resolved(root)];
    }
    found.stops = found.stops || (node.ends && node.fair);
    found.blocks = found.blocks || (blocks && isHere);
    if (isHere || (!blocks && !node.ends)) continue;
    found.blocksLater = found.blocksLater || blocks;
    // The thread may never commit, so the other threads must see now what it has written so far.
    // Its reads matter too if `main` may be kept at a group's join, before a write that conflicts with them.
    const bool hidesReads =
        node.ends && !node.state->groups.empty() && node.state->readDigest != nodes_[root].state->readDigest;
    if (hidesReads || node.state->writeDigest != nodes_[root].state->writeDigest ||
        (blocks && system_.abstraction().precision().showsBlocking))
      sink(scratch_ = *node.state, node.fair);
  }
  return found;
}

}  // namespace fencepost::states
