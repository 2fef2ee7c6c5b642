#include "explorer/dpor/choices.hpp"

#include "base/invariant.hpp"

namespace fencepost::dpor {
namespace {

bool succeedsOn(const Action& action, Value value) {
  return action.kind < ActionKind::CompareExchange || value == action.expected;
}

}  // namespace

/// The events that a new write depends on: those before it in its thread, and before its source.
class Chooser::Prefix {
 public:
  Prefix(const EventNode& previous, const EventNode& source) : own_(previous.porf), read_(source.porf) {}

  bool contains(const EventNode& node) const { return node.isIn(own_) || node.isIn(read_); }
  /// Does `node` stay when `revisited`, if there is one, is revisited?
  bool keeps(const EventNode& node, const EventNode* revisited) const {
    return revisited == nullptr || node.stamp < revisited->stamp || contains(node);
  }

  /// Did `node` make the canonical choice among the events before it and those of this prefix?
  bool findsCanonical(const EventNode& node) const {
    if (node.nonMaximal) return false;
    if (node.location == nullptr) return true;
    if (node.reads() && !keeps(*node.source, &node)) return false;
    const std::vector<EventNode*>& mo = node.location->mo;
    for (std::size_t i = node.ranked->position + 1; i < mo.size(); ++i) {
      if (keeps(*mo[i], &node)) return false;
    }
    return true;
  }

  /// May a write go just after `write`? Not if an update that stays reads it.
  bool hasRoomAfter(const EventNode& write, const EventNode* revisited) const {
    const std::vector<EventNode*>& mo = write.location->mo;
    if (write.position + 1 == mo.size()) return true;
    const EventNode& next = *mo[write.position + 1];
    return next.kind != EventKind::Update || !keeps(next, revisited);
  }

 private:
  const Clock& own_;
  const Clock& read_;
};

template <class Visit>
void Chooser::forEachRevisitable(const Location& location, const Prefix& prefix, Visit visit) const {
  if (location.reads == 0 || !revisits_) return;
  // Find the oldest read that the write does not depend on, to know where the walk can end.
  std::uint32_t oldest = ~std::uint32_t{0};
  for (const ThreadIndex slot : location.accessors) {
    for (const EventNode* access = location.last[slot]; access != nullptr && !prefix.contains(*access);
         access = access->previousAtLocation) {
      if (access->reads() && !access->nonMaximal) oldest = std::min(oldest, access->stamp);
      if (access->nonMaximal) break;
    }
  }
  for (EventNode* node = graph_.newest(); node->stamp >= oldest; node = node->older) {
    if (prefix.contains(*node)) continue;
    if (!prefix.findsCanonical(*node)) return;
    if (node->location == &location && node->reads()) visit(*node);
  }
}

bool Chooser::spinsOn(LocalState& local, Value value) {
  if (!local.probe || local.probe->first != value) {
    const LocalState& after =
        graph_.localStates().after(local, {.value = value, .succeeded = succeedsOn(local.action, value)});
    local.probe = {value, after.action.kind == ActionKind::Spin};
  }
  return local.probe->second;
}

inline std::optional<ThreadIndex> Chooser::nextThread() {
  for (const Readiness readiness : {Readiness::Certain, Readiness::Writing}) {
    if (!graph_.threadsThatAre(readiness).empty()) return graph_.threadsThatAre(readiness).first();
  }
  // A thread that would spin goes last, since another may yet write what it waits for.
  const ThreadSet& reading = graph_.threadsThatAre(Readiness::Reading);
  for (const ThreadIndex slot : reading) {
    LocalState& local = *graph_.thread(slot).at;
    if (!hasLoops_ || local.location == nullptr || !spinsOn(local, local.location->mo.back()->value))
      return slot;
  }
  for (const ThreadIndex slot : graph_.threadsThatAre(Readiness::Locking)) {
    if (graph_.thread(slot).at->location->mo.back()->value == 0) return slot;
  }
  // Late joins are seldom removed again, and make the most of suffix_cache.hpp.
  for (const ThreadIndex slot : graph_.threadsThatAre(Readiness::Joining)) {
    const std::optional<ThreadIndex> joined = graph_.indexOf(graph_.thread(slot).at->action.thread);
    if (joined && graph_.threadsThatAre(Readiness::Ended).contains(*joined)) return slot;
  }
  if (!reading.empty()) return reading.first();
  return std::nullopt;
}

void Chooser::list(const Revisit& pending) {
  if (pending.source != nullptr) {
    if (pending.source->position >=
        Graph::coherenceFloor(*graph_.thread(pending.slot).last, *pending.source->location))
      listRead(pending.slot, *pending.source);
  } else if (const std::optional<ThreadIndex> slot = nextThread()) {
    listFor(*slot);
  } else {
    choices_.push_back({.finishes = true});
    // A lock that waits for ever could also have come before the one that holds the mutex.
    for (const ThreadIndex waiting : graph_.threadsThatAre(Readiness::Locking)) listFor(waiting);
  }
}

inline void Chooser::listFor(ThreadIndex slot) {
  const GraphThread& thread = graph_.thread(slot);
  const Action& action = thread.at->action;
  if (thread.at->location == nullptr) {
    const std::uint32_t count = action.kind == ActionKind::Choose ? action.count : 1;
    for (std::uint32_t value = 0; value < count; ++value) choices_.push_back({.value = value, .slot = slot});
    return;
  }
  const Location& location = *thread.at->location;
  const std::uint32_t floor = Graph::coherenceFloor(*thread.last, location);
  if (action.reads()) {
    for (std::size_t i = location.mo.size(); i-- > floor;) listRead(slot, *location.mo[i]);
    return;
  }
  const Prefix prefix(*thread.last, *thread.last);
  listPlaces(slot, floor, nullptr, prefix);
  forEachRevisitable(location, prefix, [&](EventNode& read) { listPlaces(slot, floor, &read, prefix); });
}

inline void Chooser::listPlaces(ThreadIndex slot, std::uint32_t floor, EventNode* revisited,
                                const Prefix& prefix) {
  const Location& location = *graph_.thread(slot).at->location;
  if (revisited != nullptr) floor = std::max(floor, Graph::coherenceFloor(*revisited->previous, location));
  for (std::size_t i = location.mo.size(); i-- > floor;) {
    EventNode& write = *location.mo[i];
    if (prefix.keeps(write, revisited) && prefix.hasRoomAfter(write, revisited))
      choices_.push_back({.write = &write, .revisited = revisited, .slot = slot});
  }
}

inline void Chooser::listRead(ThreadIndex slot, EventNode& source) {
  const GraphThread& thread = graph_.thread(slot);
  const Action& action = thread.at->action;
  const bool succeeds = succeedsOn(action, graph_.valueFor(slot, source));
  const bool stale = &source != source.location->mo.back();
  if (action.kind == ActionKind::Read || !succeeds) {
    if (action.kind != ActionKind::Lock && !(skipsStaleSpins_ && stale && skips(slot, source, succeeds))) {
      choices_.push_back({.write = &source, .slot = slot, .succeeds = succeeds});
    }
    return;
  }
  const Prefix prefix(*thread.last, source);
  if (prefix.hasRoomAfter(source, nullptr)) choices_.push_back({.write = &source, .slot = slot});
  if (action.weak && !(skipsStaleSpins_ && skips(slot, source, false)))
    choices_.push_back({.write = &source, .slot = slot, .succeeds = false});
  forEachRevisitable(*source.location, prefix, [&](EventNode& read) {
    if (prefix.hasRoomAfter(source, &read))
      choices_.push_back({.write = &source, .revisited = &read, .slot = slot});
  });
}

void Chooser::listAdditions(ThreadIndex slot) {
  revisits_ = false;
  listFor(slot);
  revisits_ = true;
}

/// Would the thread just spin after this read, and the read itself be free of errors?
bool Chooser::skips(ThreadIndex slot, const EventNode& source, bool succeeds) {
  const GraphThread& thread = graph_.thread(slot);
  const Location& location = *source.location;
  if (thread.at->action.order == Order::Plain || program_.code[thread.at->action.instruction].sleeps())
    return false;
  if (graph_.localStates()
          .after(*thread.at, {.value = graph_.valueFor(slot, source), .succeeded = succeeds})
          .action.kind != ActionKind::Spin)
    return false;
  bool erroneous = static_cast<bool>(source.uninitialised);
  if (location.plainAccesses != 0) {
    Graph::forEachUnordered(location, thread.last->hb, [&](const EventNode& other) {
      erroneous = erroneous || (other.writes() && other.order == Order::Plain);
    });
  }
  return !erroneous;
}

EventNode& Chooser::make(const Choice& choice, Revisit& pending) {
  const std::uint32_t stamp = std::exchange(pending, {}).stamp;
  if (choice.write == nullptr) return graph_.addOther(choice.slot, choice.value);
  const GraphThread& thread = graph_.thread(choice.slot);
  const bool reads = thread.at->action.reads();
  if (choice.revisited != nullptr) {
    const Prefix prefix(*thread.last, reads ? *choice.write : *thread.last);
    FENCEPOST_ASSERT(choice.revisited->reads() && !prefix.contains(*choice.revisited));
    for (EventNode* node = graph_.newest(); node->stamp >= choice.revisited->stamp; node = node->older) {
      if (prefix.contains(*node)) continue;
      // TruSt's condition for finding each execution once.
      FENCEPOST_ASSERT(!node->nonMaximal);
      graph_.remove(*node);
    }
  }
  EventNode& added = reads ? graph_.addRead(choice.slot, *choice.write, choice.succeeds, stamp)
                           : graph_.addWrite(choice.slot, *choice.write);
  if (choice.revisited != nullptr) {
    added.nonMaximal = true;
    const bool waitsAgain = choice.revisited->before->action.kind == ActionKind::Lock && added.value != 0;
    if (!waitsAgain) pending = {choice.revisited->slot, &added, choice.revisited->stamp};
  }
  return added;
}

}  // namespace fencepost::dpor
