#include "explorer/dpor/bounded_search.hpp"

namespace fencepost::dpor {
namespace {

constexpr unsigned longestExecution = 4000;
/// Enough to show what comes of an error.
constexpr unsigned eventsAfterSuspect = 200;
constexpr unsigned longestWait = 16;
constexpr std::uint64_t workBetweenPolls = 4096;

}  // namespace

BoundedSearch::BoundedSearch(const Program& program, const SearchOptions& options)
    : program_(program),
      graph_(program, options.threadSettings(), definitionOf(options.model).sequence),
      consistency_(graph_, definitionOf(options.model)),
      collector_(program, options),
      chooser_(program, options.reductions, graph_, choices_),
      reporter_(program, options, graph_, consistency_, collector_,
                [] { return SearchPath{~std::uint32_t{0}}; }) {}

void BoundedSearch::spend(std::uint64_t work) {
  const std::uint64_t before = std::exchange(left_, left_ - std::min(left_, work));
  if (before / workBetweenPolls != left_ / workBetweenPolls) collector_.poll();
}

/// Would the thread only read, and then spin?
bool BoundedSearch::onlyWaits(ThreadIndex slot) {
  LocalState* at = graph_.thread(slot).at;
  for (unsigned reads = 0; reads < longestWait && at->action.reads(); ++reads) {
    const EventNode& latest = *at->location->mo.back();
    const bool fails = at->action.kind == ActionKind::CompareExchange && latest.value != at->action.expected;
    if (latest.uninitialised || at->action.kind == ActionKind::Lock) return false;
    const bool updates = at->action.kind != ActionKind::Read && !fails;
    at = &graph_.localStates().after(*at, {.value = latest.value, .succeeded = !fails});
    if (updates && at->written != latest.value) return false;
  }
  return at->action.kind == ActionKind::Spin;
}

ThreadSet BoundedSearch::runnable() {
  ThreadSet ready = graph_.threadsThatAre(Readiness::Certain) | graph_.threadsThatAre(Readiness::Writing);
  for (const ThreadIndex slot : graph_.threadsThatAre(Readiness::Reading)) {
    spend(1);
    if (!onlyWaits(slot)) ready.insert(slot);
  }
  for (const ThreadIndex slot : graph_.threadsThatAre(Readiness::Locking)) {
    if (graph_.thread(slot).at->location->mo.back()->value == 0) ready.insert(slot);
  }
  for (const ThreadIndex slot : graph_.threadsThatAre(Readiness::Joining)) {
    const std::optional<ThreadIndex> joined = graph_.indexOf(graph_.thread(slot).at->action.thread);
    if (joined && graph_.threadsThatAre(Readiness::Ended).contains(*joined)) ready.insert(slot);
  }
  // In the end those that wait go into their spins, which may be a hang.
  const ThreadSet& waiting = graph_.threadsThatAre(Readiness::Reading);
  if (ready.empty() && !waiting.empty()) ready.insert(waiting.first());
  return ready;
}

void BoundedSearch::addMoves(ThreadIndex slot, unsigned deviations, std::vector<Move>& moves) {
  choices_.clear();
  chooser_.listAdditions(slot);
  if (const Location* location = graph_.thread(slot).at->location) spend(location->mo.size() / 16);
  for (const Choice& choice : choices_)
    moves.push_back({choice, deviations + (&choice == &choices_.front() ? 0U : 1U)});
}

bool BoundedSearch::take(const Choice& choice) {
  spend(1);
  if (graph_.thread(choice.slot).at->action.kind == ActionKind::Fork && (~graph_.threads()).empty())
    return isWhole_ = false;
  if (!graph_.hasSuspects()) firstSuspect_ = graph_.size();
  Revisit none;
  const EventNode& added = chooser_.make(choice, none);
  return added.location == nullptr || consistency_.allows(added);
}

bool BoundedSearch::isTooLong() {
  const bool hasShownEnough = graph_.hasSuspects() && program_.acceptedRaces.empty() &&
                              graph_.size() > firstSuspect_ + eventsAfterSuspect;
  if (graph_.size() < longestExecution && !hasShownEnough) return false;
  isWhole_ = false;
  reporter_.recordPrefix();
  return true;
}

void BoundedSearch::deepen(ThreadIndex current, unsigned deviations) {
  std::vector<Move> moves;
  do {
    if (isSpent() || isTooLong()) return;
    moves.clear();
    // Switching at a plain access shows nothing but a race, which is seen anyway.
    const bool isCertain = graph_.threadsThatAre(Readiness::Certain).contains(current);
    const ThreadSet ready = isCertain ? ThreadSet{} : runnable();
    const bool goesOn = isCertain || ready.contains(current);
    if (goesOn) addMoves(current, 0, moves);
    for (const ThreadIndex other : ready) {
      if (other == current) continue;
      if (goesOn && deviations == 0) {
        wasBounded_ = true;
      } else {
        addMoves(other, goesOn ? 1 : 0, moves);
      }
    }
    if (moves.empty()) return reporter_.record();
    if (std::erase_if(moves, [&](const Move& move) { return move.deviations > deviations; }) != 0)
      wasBounded_ = true;
    current = moves.front().choice.slot;
    if (moves.size() == 1 && !take(moves.front().choice)) return;
  } while (moves.size() == 1);
  const Graph::Mark mark = graph_.mark();
  for (const Move& move : moves) {
    if (!isSpent() && take(move.choice)) deepen(move.choice.slot, deviations - move.deviations);
    graph_.undoTo(mark);
  }
}

void BoundedSearch::runAtRandom() {
  Random random(coverage_.randomRuns++);
  const auto switchPercent = random.oneOf({2U, 10U, 40U});
  const auto deviationPercent = random.oneOf({0U, 5U, 30U});
  std::vector<Move> moves;
  std::vector<ThreadIndex> slots;
  for (ThreadIndex current = 0; !isTooLong();) {
    if (!graph_.threadsThatAre(Readiness::Certain).contains(current) || random.percent(switchPercent)) {
      const ThreadSet ready = runnable();
      if (ready.empty()) return reporter_.record();
      slots.clear();
      for (const ThreadIndex slot : ready) slots.push_back(slot);
      if (!ready.contains(current) || random.percent(2 * switchPercent))
        current = slots[random.below(slots.size())];
    }
    moves.clear();
    addMoves(current, 0, moves);
    if (moves.empty() ||
        !take(moves[random.percent(deviationPercent) ? random.below(moves.size()) : 0].choice))
      return;
  }
}

Result BoundedSearch::run(std::uint64_t events) {
  const Graph::Mark empty = graph_.mark();
  Result found;
  const auto gather = [&] {
    graph_.undoTo(empty);
    Result part = collector_.take();
    found.absorb({.findings = std::move(part.findings), .accepted = std::move(part.accepted)});
    return part.complete();
  };
  for (left_ = events / 2; wasBounded_;) {
    const unsigned bound = coverage_.deviations ? *coverage_.deviations + 1 : 0;
    wasBounded_ = false;
    isWhole_ = true;
    deepen(0, bound);
    const bool isDone = !isSpent() && isWhole_;
    if (!gather() || !isDone) {
      wasBounded_ = true;
      break;
    }
    coverage_.deviations = bound;
  }
  for (left_ = events / 2; !isSpent(); graph_.undoTo(empty)) runAtRandom();
  gather();
  return found;
}

}  // namespace fencepost::dpor
