#include "explorer/dpor/consistency.hpp"

#include "explorer/dpor/seq_cst.hpp"

namespace fencepost::dpor {

Consistency::Consistency(Graph& graph, const MemoryModel& model)
    : graph_(graph),
      interleaving_(model.has(Axiom::Interleaving)),
      commitOrder_(model.has(Axiom::CommitOrder)),
      repaired_(model.has(Axiom::SeqCstRepaired)),
      ordersEverything_(interleaving_ || commitOrder_) {}

bool Consistency::allowsCycles(const EventNode& added) {
  if (interleaving_) return !reachesItself(added, true, true);
  if (graph_.seqCstEvents() < 2) return !added.writes() || !reachesItself(added, false, true);
  if (!reachesItself(added, true, false)) return true;
  const auto isSeqCst = [](const EventNode& node) { return node.order == Order::SeqCst; };
  if (commitOrder_) {
    return acyclicAmongReached([&](const EventNode& a, const EventNode& b) {
      return a.isIn(b.porf) ||
             (a.location == b.location && a.writes() && b.writes() && a.position < b.position) ||
             (isSeqCst(a) && isSeqCst(b) && inScr(graph_, a, b));
    });
  }
  // Among seq_cst accesses alone, `psc` has every edge of the cycle.
  if (repaired_ && std::ranges::all_of(reached_, [&](const EventNode* node) {
        return node->location == nullptr || isSeqCst(*node);
      }))
    return false;
  std::erase_if(reached_, [&](const EventNode* node) { return !isSeqCst(*node); });
  return acyclicAmongReached([&](const EventNode& a, const EventNode& b) {
    return repaired_ ? inPsc(graph_, a, b) : inScr(graph_, a, b);
  });
}

/// Follows `sb ∪ asw ∪ rf ∪ mo`, and `rb` if `throughReads`. `start` is the last event of its thread.
bool Consistency::reachesItself(const EventNode& start, bool throughReads, bool stopEarly) {
  visit_ = graph_.newVisit();
  entered_ = {};
  reached_.clear();
  spread(start);
  for (std::size_t next = 0; next < reached_.size() && !(stopEarly && entered_.contains(start.slot));
       ++next) {
    const EventNode& node = *reached_[next];
    if (node.location != nullptr && (throughReads || node.writes())) spread(node);
    if (node.kind == EventKind::Fork) reach(node.peer, 1);
  }
  return entered_.contains(start.slot);
}

/// Reaches everything after `access` in `eco`.
inline void Consistency::spread(const EventNode& access) {
  Location& location = *access.location;
  const std::uint32_t rank = access.rank();
  if (rank + 1 >= 2 * location.mo.size() || (location.visit == visit_ && location.scratch <= rank)) return;
  location.visit = visit_;
  location.scratch = rank;
  for (const ThreadIndex slot : location.accessors) {
    const EventNode* earliest = nullptr;
    for (const EventNode* other = location.last[slot]; other != nullptr && other->rank() > rank;
         other = other->previousAtLocation)
      earliest = other;
    if (earliest != nullptr) reach(slot, earliest->epoch);
  }
}

/// Reaches a thread's events from `epoch` on, and whatever joins the thread.
void Consistency::reach(ThreadIndex slot, Epoch epoch) {
  const GraphThread& thread = graph_.thread(slot);
  const bool isNew = !entered_.contains(slot);
  entered_.insert(slot);
  const EventNode* node = isNew ? thread.last : unreached_[slot];
  for (; node->slot == slot && node->epoch >= epoch; node = node->previous) reached_.push_back(node);
  unreached_[slot] = node;
  if (!isNew) return;
  for (const EventNode* join : thread.joins) reach(join->slot, join->epoch);
}

template <class Precedes>
bool Consistency::acyclicAmongReached(Precedes precedes) {
  enum Colour : std::uint8_t { Unseen, Open, Closed };
  const std::size_t count = reached_.size();
  colours_.assign(count, Unseen);
  for (std::size_t root = 0; root < count; ++root) {
    if (colours_[root] != Unseen) continue;
    colours_[root] = Open;
    for (stack_.assign(1, {root, 0}); !stack_.empty();) {
      const std::size_t from = stack_.back().first;
      std::size_t to = stack_.back().second;
      while (to < count &&
             (to == from || colours_[to] == Closed || !precedes(*reached_[from], *reached_[to])))
        ++to;
      if (to == count) {
        colours_[from] = Closed;
        stack_.pop_back();
        continue;
      }
      if (colours_[to] == Open) return false;
      colours_[to] = Open;
      stack_.back().second = to + 1;
      stack_.emplace_back(to, 0);
    }
  }
  return true;
}

// Tries to run the events one by one, so that each read sees the latest write. A write's `scratch` counts
// its readers that are still to run, and a cell's is the position of its latest write.
bool Consistency::isInterleaving() {
  if (interleaving_) return true;
  schedule_.clear();
  for (EventNode* node = graph_.oldest(); node != graph_.origin(); node = node->newer) {
    schedule_.push_back(node);
    node->scratch = 0;
    if (node->location != nullptr) node->location->scratch = node->location->initial.scratch = 0;
  }
  for (const EventNode* node : schedule_) {
    if (node->kind == EventKind::Read) ++node->source->scratch;
  }
  std::array<Epoch, limits::threads> done{};
  const auto hasRun = [&](const EventNode& node) { return node.epoch <= done[node.slot]; };
  const auto tryToRun = [&](const EventNode* node) {
    if (!hasRun(*node->previous) ||
        (node->kind == EventKind::Join && !hasRun(*graph_.thread(node->peer).last)))
      return false;
    if (Location* location = node->location) {
      EventNode* latest = location->mo[location->scratch];
      if (node->writes() ? node->position != latest->position + 1 || latest->scratch != 0
                         : node->source != latest)
        return false;
      node->writes() ? ++location->scratch : --latest->scratch;
    }
    done[node->slot] = node->epoch;
    return true;
  };
  for (std::size_t before = 0; before != schedule_.size();) {
    before = schedule_.size();
    std::size_t kept = 0;
    for (EventNode* node : schedule_) {
      if (!tryToRun(node)) schedule_[kept++] = node;
    }
    schedule_.resize(kept);
  }
  return schedule_.empty();
}

}  // namespace fencepost::dpor
