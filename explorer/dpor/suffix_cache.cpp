#include "explorer/dpor/suffix_cache.hpp"

namespace fencepost::dpor {
namespace {

constexpr ThreadIndex mainThread = 0;

}  // namespace

bool SuffixCache::begins() const {
  ThreadSet running = graph_.threads() & ~graph_.threadsThatAre(Readiness::Ended);
  running.erase(mainThread);
  const LocalState& at = *graph_.thread(mainThread).at;
  return running.empty() && at.readiness == Readiness::Joining && at.kept && !graph_.hasSuspects() &&
         !graph_.hasDetached() && graph_.hbIsExact();
}

inline bool SuffixCache::isOrdered(const Location& location, const ThreadSet& unjoined) const {
  for (const ThreadIndex slot : location.accessors& unjoined) {
    if (!location.last[slot]->isIn(graph_.thread(mainThread).last->hb)) return false;
  }
  return location.overlapping.empty();
}

inline bool SuffixCache::holds(const Precondition& precondition, ThreadSet& unjoined) const {
  if (const Location* location = precondition.location) {
    return isOrdered(*location, unjoined) &&
           (!precondition.reads || (location->mo.back()->value == precondition.value &&
                                    location->mo.back()->uninitialised == precondition.uninitialised));
  }
  if (const Object* object = precondition.object) {
    const EventNode* allocation = object->allocation;
    if (object->frees != 0 || (allocation == nullptr ? nullptr : allocation->before) != precondition.local)
      return false;
    if (allocation != nullptr && unjoined.contains(allocation->slot) &&
        !allocation->isIn(graph_.thread(mainThread).last->hb))
      return false;
    if (precondition.frees && !object->notifications.empty()) return false;
    if (precondition.isPrivate) return object->childAccesses == 0;
    return !precondition.frees || std::ranges::all_of(object->locations, [&](const Location* location) {
      return isOrdered(*location, unjoined);
    });
  }
  const std::optional<ThreadIndex> slot = graph_.indexOf(precondition.joined);
  if (!slot) return false;
  unjoined.erase(*slot);
  const GraphThread& thread = graph_.thread(*slot);
  return thread.joins.empty() && thread.at->action.value == precondition.local->reply.value &&
         thread.at->action.count == precondition.local->reply.children;
}

const SuffixCache::Summary* SuffixCache::recall() {
  const LocalState* at = graph_.thread(mainThread).at;
  if (std::exchange(start_, at) != at) current_ = &known_[at];
  ThreadSet unjoined = graph_.threads();
  unjoined.erase(mainThread);
  if (current_->summary.end != nullptr && graph_.size() + current_->summary.events < limits::events &&
      std::ranges::all_of(current_->preconditions,
                          [&](const Precondition& each) { return holds(each, unjoined); }))
    return &current_->summary;
  ++current_->misses;
  return nullptr;
}

/// False if the event cannot be part of a suffix.
bool SuffixCache::addPreconditions(const EventNode& node, const EventNode& start,
                                   std::vector<Precondition>& preconditions) {
  const Action& action = node.before->action;
  const auto isOlder = [&](const EventNode* other) {
    return other != nullptr && other->stamp <= start.stamp;
  };
  if (node.slot != mainThread || node.branchingFactor != 1 || !node.after->kept) return false;
  if (node.kind == EventKind::Join)
    return preconditions.push_back({.local = node.after, .joined = action.thread}), true;
  const bool frees = node.kind == EventKind::Free;
  const bool isOfObject = frees || node.kind == EventKind::Allocate;
  if (node.location == nullptr && !isOfObject) return node.kind == EventKind::Fence;

  const Object* object = isOfObject ? node.before->object : node.location->object;
  if (object != nullptr && (frees || std::ranges::count(preconditions, object, &Precondition::object) == 0)) {
    const LocalState* made = isOlder(object->allocation) ? object->allocation->before : nullptr;
    if (made != nullptr && !made->kept) return false;
    preconditions.push_back(
        {.object = object, .local = made, .frees = frees, .isPrivate = object->childAccesses == 0});
  }
  if (object != nullptr && object->childAccesses == 0) return true;
  if (node.location == nullptr || (node.previousAtLocation != nullptr && !isOlder(node.previousAtLocation)))
    return true;
  preconditions.push_back({.location = node.location, .reads = node.reads()});
  if (node.reads())
    preconditions.back().value = node.source->value,
    preconditions.back().uninitialised = node.source->uninitialised;
  return true;
}

void SuffixCache::note(const EventNode& start) {
  // A suffix that keeps changing is noted ever more rarely.
  if (!std::has_single_bit(current_->misses) || graph_.hasSuspects()) return;
  Suffix fresh{.summary = {.end = graph_.thread(mainThread).at}, .misses = current_->misses};
  const Observations::Contents* observations = fresh.summary.end->state.observations.contents();
  if (fresh.summary.end->readiness != Readiness::Ended ||
      (observations != nullptr && !observations->comparisons.empty()))
    return;
  for (const EventNode* node = start.newer; node != graph_.origin();
       node = node->newer, ++fresh.summary.events) {
    if (!addPreconditions(*node, start, fresh.preconditions)) return;
  }
  *current_ = std::move(fresh);
}

}  // namespace fencepost::dpor
