#include "explorer/dpor/graph.hpp"

#include "base/invariant.hpp"

namespace fencepost::dpor {

Graph::Graph(const Program& program, const ThreadSettings& settings, ReleaseSequence sequence)
    : program_(program),
      assumptions_(*settings.assumptions),
      sequence_(sequence),
      locations_(program),
      localStates_(program, settings, locations_) {
  origin_.older = origin_.newer = &origin_;
  const auto roots = static_cast<ThreadIndex>(program.roots.size());
  for (ThreadIndex slot = 0; slot < roots; ++slot) openThread(slot, localStates_.root(slot), origin_);
}

std::optional<ThreadIndex> Graph::findIndex(ThreadName name) const {
  for (const ThreadIndex slot : live_) {
    if (threads_[slot].name == name) return slot;
  }
  return std::nullopt;
}

inline EventNode& Graph::begin(ThreadIndex slot, EventKind kind, Order order, const Reply& reply) {
  const GraphThread& thread = threads_[slot];
  FENCEPOST_ASSERT(live_.contains(slot) && !thread.at->action.stops());
  EventNode& node = nodes_.push();
  node.kind = kind;
  node.order = order;
  node.slot = slot;
  node.epoch = static_cast<Epoch>(thread.events + 1);
  node.uninitialised = {};
  node.spurious = node.nonMaximal = node.suspect = node.extendsSequence = false;
  node.stamp = static_cast<std::uint32_t>(nodes_.size());
  node.previous = thread.last;
  node.before = thread.at;
  node.after = &localStates_.after(*thread.at, reply);
  node.releaseFence = thread.events == 0 ? nullptr : thread.last->releaseFence;
  node.older = origin_.older;
  node.location = thread.at->location;
  if (node.location != nullptr) {
    node.previousAtLocation = node.location->accessors.contains(slot) ? node.location->last[slot] : nullptr;
    node.releaseWrite = node.previousAtLocation == nullptr ? nullptr : node.previousAtLocation->releaseWrite;
  }
  return node;
}

EventNode& Graph::addRead(ThreadIndex slot, EventNode& source, bool succeeds, std::uint32_t stamp) {
  const Action& action = threads_[slot].at->action;
  FENCEPOST_ASSERT(action.reads() && source.location == threads_[slot].at->location);
  FENCEPOST_ASSERT(source.location->mo[source.position] == &source);
  const std::optional<Value> overlaid =
      source.location->overlapping.empty() ? std::nullopt : overlaidValue(slot, source);
  const Value found = overlaid.value_or(source.value);
  const bool updates = succeeds && action.kind != ActionKind::Read;
  EventNode& node = begin(
      slot, updates ? EventKind::Update : EventKind::Read, succeeds ? action.order : action.failureOrder,
      {.value = found,
       .succeeded = succeeds,
       .uninitialised = overlaid ? IndeterminateBits() : source.uninitialised.seenBy(action.loads)});
  node.source = &source;
  node.ranked = updates ? &node : &source;
  node.found = found;
  node.overlaid = overlaid.has_value();
  node.spurious = !succeeds && found == action.expected;
  node.nonMaximal = node.spurious || &source != node.location->mo.back();
  if (stamp != 0) {
    node.stamp = stamp;
    while (node.older->stamp > stamp) node.older = node.older->older;
  }
  if (source.released != nullptr && acquires(node.order)) {
    node.hb.assignJoin(node.previous->hb, *source.released, width_);
  } else {
    node.hb.assign(node.previous->hb, width_);
  }
  node.porf.assignJoin(node.previous->porf, source.porf, width_);
  node.hb.set(slot, node.epoch);
  node.porf.set(slot, node.epoch);
  if (updates) {
    node.value = node.after->written;
    node.position = source.position + 1;
    release(node);
  }
  return commit(node);
}

EventNode& Graph::addWrite(ThreadIndex slot, const EventNode& moPredecessor) {
  const Action& action = threads_[slot].at->action;
  FENCEPOST_ASSERT(action.kind == ActionKind::Write && moPredecessor.location == threads_[slot].at->location);
  EventNode& node = begin(slot, EventKind::Write, action.order, {});
  node.ranked = &node;
  node.value = action.value;
  node.uninitialised = action.uninitialised;
  node.position = moPredecessor.position + 1;
  node.nonMaximal = &moPredecessor != node.location->mo.back();
  node.hb.assign(node.previous->hb, width_);
  node.porf.assign(node.previous->porf, width_);
  node.hb.set(slot, node.epoch);
  node.porf.set(slot, node.epoch);
  release(node);
  return commit(node);
}

/// Works out what a read acquires from `write`, from the release sequences that contain it.
inline void Graph::release(EventNode& write) {
  const bool plain = write.order == Order::Plain;
  const EventNode* head = plain ? nullptr : write.releaseFence;
  if (releases(write.order)) {
    head = write.releaseWrite = &write;
  } else if (sequence_ == ReleaseSequence::Rc11 ||
             (sequence_ == ReleaseSequence::Blocking && write.releaseWrite != nullptr &&
              unblockable_[write.before->action.instruction])) {
    const bool later =
        write.releaseWrite != nullptr && (head == nullptr || write.releaseWrite->epoch > head->epoch);
    if (!plain && later) head = write.releaseWrite;
  } else if (sequence_ == ReleaseSequence::Blocking && write.kind == EventKind::Write) {
    write.extendsSequence =
        write.releaseWrite != nullptr && (head == nullptr || write.releaseWrite->epoch > head->epoch);
    if (plain && write.releaseFence != nullptr) {
      const EventNode* earlier = write.previousAtLocation;
      while (earlier != nullptr && !earlier->writes()) earlier = earlier->previousAtLocation;
      write.extendsSequence |= earlier != nullptr && earlier->order != Order::Plain;
    }
  }
  write.released = head == nullptr ? nullptr : &head->hb;
  const Clock* continued = write.kind == EventKind::Update ? write.source->released : nullptr;
  if (continued == nullptr) return;
  if (head == nullptr) {
    write.released = continued;
  } else if (head != &write || !acquires(write.order)) {
    write.merged.assignJoin(head->hb, *continued, width_);
    write.released = &write.merged;
  }
}

void Graph::acquireAtFence(EventNode& fence) const {
  const EventNode* node = &fence;
  while (node->epoch > 1) {
    node = node->previous;
    if (node->kind == EventKind::Fence && acquires(node->order)) return;
    if (node->reads() && node->order != Order::Plain && node->source->released != nullptr)
      fence.hb.join(*node->source->released, width_);
  }
}

/// Does some read acquire through a blocking release sequence what its clock does not already have?
bool Graph::acquiresFromExtension() const {
  std::array<const EventNode*, limits::threads> nextAcquireFence{};
  for (const EventNode* node = newest(); node != origin(); node = node->older) {
    if (node->kind == EventKind::Fence && acquires(node->order)) nextAcquireFence[node->slot] = node;
    const EventNode* acquirer = acquires(node->order) ? node : nextAcquireFence[node->slot];
    if (!node->reads() || node->order == Order::Plain || acquirer == nullptr) continue;
    const EventNode* store = node->source;
    while (store->kind == EventKind::Update) store = store->source;
    // Only sequences of the store's own thread pass through it, and only as far back as another's store.
    for (std::size_t i = store->position; i-- > 1;) {
      const EventNode& write = *node->location->mo[i];
      if (write.slot != store->slot && write.kind != EventKind::Update) break;
      if (write.slot != store->slot || write.order == Order::Plain) continue;
      const EventNode* head = releases(write.order) ? &write : write.releaseFence;
      if (head != nullptr && !head->isIn(acquirer->hb)) return true;
    }
  }
  return false;
}

EventNode& Graph::addOther(ThreadIndex slot, Value choice) {
  LocalState& local = *threads_[slot].at;
  const Action& action = local.action;
  const bool joins = action.kind == ActionKind::Join;
  const ThreadIndex peer = joins ? indexOf(action.thread).value_or(slot) : (~live_).first();
  const GraphThread& joined = threads_[joins ? peer : slot];
  EventNode& node = begin(slot, eventKindOf(action.kind, true), action.order,
                          joins ? Reply{.value = joined.at->action.value, .children = joined.at->action.count}
                                : Reply{.value = choice});
  node.peer = peer;
  node.value = choice;
  node.nonMaximal = choice != 0;
  node.hb.assignJoin(node.previous->hb, joined.last->hb, width_);
  node.porf.assignJoin(node.previous->porf, joined.last->porf, width_);
  if (joins) {
    node.hb.set(peer, static_cast<Epoch>(joined.events + 1));
    node.porf.set(peer, static_cast<Epoch>(joined.events + 1));
  }
  node.hb.set(slot, node.epoch);
  node.porf.set(slot, node.epoch);
  if (node.kind == EventKind::Fence && acquires(node.order)) acquireAtFence(node);
  if (node.kind == EventKind::Fence && releases(node.order)) node.releaseFence = &node;
  if (node.kind == EventKind::Free || node.kind == EventKind::Notify) node.suspect = misusesMemory(node);
  if (joins || node.kind == EventKind::Detach) node.suspect = isClaimed(action.thread);
  return commit(node, node.kind == EventKind::Fork ? &localStates_.forkedBy(local) : nullptr);
}

/// A quick test that errs towards yes. core-lang/execution/lifetimes.hpp names the error, if there is one.
bool Graph::misusesMemory(const EventNode& node) {
  const Action& action = node.before->action;
  const Object& object = node.location != nullptr ? *node.location->object : *node.before->object;
  if (object.frees != 0) return true;
  if (action.address.isAllocated()) {
    if (object.allocation == nullptr || !object.allocation->isIn(node.hb)) return true;
    const Action& made = object.allocation->before->action;
    if (node.kind != EventKind::Free) return !action.address.fitsIn(made.count, action.width);
    if (action.allocationKind != made.allocationKind || (action.count != 0 && action.count != made.count))
      return true;
  }
  if (node.kind != EventKind::Free) return false;
  bool misused =
      std::ranges::any_of(object.notifications, [&](const EventNode* use) { return !use->isIn(node.hb); });
  for (const Location* location : object.locations)
    forEachUnordered(*location, node.hb, [&](const EventNode& /*access*/) { misused = true; });
  return misused;
}

/// Has the thread been joined or detached already?
bool Graph::isClaimed(ThreadName thread) const {
  const std::optional<ThreadIndex> slot = indexOf(thread);
  return (slot && !threads_[*slot].joins.empty()) || std::ranges::count(detached_, thread) != 0;
}

inline EventNode& Graph::commit(EventNode& node, LocalState* forked) {
  if (const Location* location = node.location) {
    if (!location->overlapping.empty()) checkOverlaps(node);
    if ((location->plainAccesses != 0 || node.order == Order::Plain) &&
        (node.writes() || location->mo.size() > 1)) {
      forEachUnordered(*location, node.hb,
                       [&](const EventNode& other) { node.suspect = node.suspect || conflict(node, other); });
    }
    if (location->object != nullptr) node.suspect = node.suspect || misusesMemory(node);
    if (node.reads() && node.source->uninitialised.forbids(node.before->action.loads) && !node.overlaid)
      node.suspect = true;
  }
  node.newer = node.older->newer;
  link(node, forked);
  log_.push_back({&node, forked, true});
  return node;
}

void Graph::remove(EventNode& node) {
  log_.push_back({&node, node.kind == EventKind::Fork ? threads_[node.peer].at : nullptr, false});
  unlink(node);
}

void Graph::undoTo(const Mark& mark) {
  FENCEPOST_ASSERT(mark.changes <= log_.size() && mark.nodes <= nodes_.size());
  for (; log_.size() > mark.changes; log_.pop_back()) {
    const Change& change = log_.back();
    if (change.added) {
      unlink(*change.node);
    } else {
      link(*change.node, change.forked);
    }
  }
  nodes_.shrinkTo(mark.nodes);
  localStates_.unwindTo(mark.localStates);
}

// An unlinked node keeps its pointers and its position. Changes are undone in reverse, so they are right
// again when it is linked back.
inline void Graph::link(EventNode& node, LocalState* forked) {
  node.older->newer = node.newer->older = &node;
  GraphThread& thread = threads_[node.slot];
  FENCEPOST_ASSERT(thread.last == node.previous && thread.at == node.before);
  thread.last = &node;
  thread.events = node.epoch;
  moveThread(node.slot, *node.after);
  ++size_;
  seqCstEvents_ += node.order == Order::SeqCst ? 1 : 0;
  suspects_ += node.suspect ? 1 : 0;
  extendedSequences_ += node.extendsSequence ? 1 : 0;
  if (node.location != nullptr) {
    linkAccess(node);
  } else {
    linkOther(node, forked);
  }
}

inline void Graph::unlink(EventNode& node) {
  node.older->newer = node.newer;
  node.newer->older = node.older;
  GraphThread& thread = threads_[node.slot];
  FENCEPOST_ASSERT(thread.last == &node);
  thread.last = node.previous;
  --thread.events;
  moveThread(node.slot, *node.before);
  --size_;
  seqCstEvents_ -= node.order == Order::SeqCst ? 1 : 0;
  suspects_ -= node.suspect ? 1 : 0;
  extendedSequences_ -= node.extendsSequence ? 1 : 0;
  if (node.location != nullptr) {
    unlinkAccess(node);
  } else {
    unlinkOther(node);
  }
}

inline void Graph::linkAccess(EventNode& node) {
  Location& location = *node.location;
  if (location.last.size() <= node.slot) [[unlikely]] {
    location.last.resize(std::size_t{width_.blocks} * Clock::lanes);
  }
  location.last[node.slot] = &node;
  location.accessors.insert(node.slot);
  location.reads += node.reads() ? 1U : 0U;
  if (location.object != nullptr && node.slot != 0) ++location.object->childAccesses;
  location.plainAccesses += node.order == Order::Plain ? 1 : 0;
  if (!node.writes()) return;
  location.mo.push_back(&node);
  for (std::size_t i = location.mo.size() - 1; i > node.position; --i) {
    std::swap(location.mo[i], location.mo[i - 1]);
    ++location.mo[i]->position;
  }
}

inline void Graph::unlinkAccess(EventNode& node) {
  Location& location = *node.location;
  location.last[node.slot] = node.previousAtLocation;
  if (node.previousAtLocation == nullptr) location.accessors.erase(node.slot);
  location.reads -= node.reads() ? 1U : 0U;
  if (location.object != nullptr && node.slot != 0) --location.object->childAccesses;
  location.plainAccesses -= node.order == Order::Plain ? 1 : 0;
  if (!node.writes()) return;
  FENCEPOST_ASSERT(node.position != 0 && location.mo[node.position] == &node);
  for (std::size_t i = node.position; i + 1 < location.mo.size(); ++i) {
    location.mo[i] = location.mo[i + 1];
    --location.mo[i]->position;
  }
  location.mo.pop_back();
}

void Graph::linkOther(EventNode& node, LocalState* forked) {
  switch (node.kind) {
    case EventKind::Fork: return openThread(node.peer, *forked, node);
    case EventKind::Join: return threads_[node.peer].joins.push_back(&node);
    case EventKind::Allocate: node.before->object->allocation = &node; break;
    case EventKind::Free: {
      Object& object = *node.before->object;
      object.free = ++object.frees == 1 ? &node : nullptr;
      break;
    }
    case EventKind::Notify: return node.before->object->notifications.push_back(&node);
    case EventKind::Detach: return detached_.push_back(node.before->action.thread);
    default: break;
  }
}

void Graph::unlinkOther(EventNode& node) {
  switch (node.kind) {
    case EventKind::Fork:
      byReadiness_[static_cast<std::size_t>(threads_[node.peer].at->readiness)].erase(node.peer);
      return live_.erase(node.peer);
    case EventKind::Join: std::erase(threads_[node.peer].joins, &node); break;
    case EventKind::Allocate: node.before->object->allocation = nullptr; break;
    case EventKind::Free: {
      Object& object = *node.before->object;
      --object.frees;
      object.free = nullptr;
      break;
    }
    case EventKind::Notify: std::erase(node.before->object->notifications, &node); break;
    case EventKind::Detach: detached_.erase(std::ranges::find(detached_, node.before->action.thread)); break;
    default: break;
  }
}

inline void Graph::moveThread(ThreadIndex slot, LocalState& local) {
  byReadiness_[static_cast<std::size_t>(threads_[slot].at->readiness)].erase(slot);
  byReadiness_[static_cast<std::size_t>(local.readiness)].insert(slot);
  threads_[slot].at = &local;
}

void Graph::openThread(ThreadIndex slot, LocalState& first, EventNode& fork) {
  width_.blocks = std::max(width_.blocks, slot / Clock::lanes + 1);
  live_.insert(slot);
  threads_[slot].name = first.state.name;
  threads_[slot].at = &first;
  threads_[slot].last = &fork;
  threads_[slot].events = 0;
  moveThread(slot, first);
}

}  // namespace fencepost::dpor
