#include "operational/rules.hpp"

namespace fencepost {
namespace {

VectorClock& headOf(AtomicLocation& location, ThreadId thread) {
  if (location.heads.size() <= thread.get()) location.heads.resize(thread.get() + 1);
  return location.heads[thread];
}

/// [ATOMIC STORE IMPL] and [SC ATOMIC STORE].
void pushElement(const Actor& actor, AtomicLocation& location, Order order, Value value, StepId step) {
  const bool seqCst = order == Order::SeqCst;
  if (seqCst) actor.seqCst.writes.set(actor.now());
  if (seqCst && actor.rules.marksEarlierStores()) {
    for (StoreElement& element : location.buffer)
      element.marked = element.marked || actor.clocks.clock.covers(element.stored);
  }
  location.buffer.push_back({actor.now(), value, step, seqCst, seqCst, location.clock, {}});
}

}  // namespace

std::vector<std::size_t> readsFromSet(const AtomicLocation& location, Order order, const ThreadClocks& thread,
                                      const SeqCstClocks& seqCst, const Rules& rules) {
  const auto happensBefore = [&](Epoch moment) { return thread.clock.covers(moment); };
  const auto hidesOlderStores = [&](const StoreElement& element) {
    return happensBefore(element.stored) || std::ranges::any_of(element.loads, happensBefore) ||
           thread.seenFences.covers(element.stored) ||
           (thread.seenWrites.covers(element.stored) && rules.isSeqCstStore(element)) ||
           // [SC ATOMIC LOAD] first joins the global $F into $R.
           (order == Order::SeqCst && (thread.readFences | seqCst.fences).covers(element.stored));
  };
  std::vector<std::size_t> readable;
  bool foundMarked = false;
  for (std::size_t i = location.buffer.size(); i-- > 0;) {
    const StoreElement& element = location.buffer[i];
    if (!(element.marked && foundMarked && rules.skipsMarkedStores(order))) readable.push_back(i);
    foundMarked = foundMarked || element.marked;
    if (hidesOlderStores(element)) break;
  }
  return readable;
}

void load(const Actor& actor, AtomicLocation& location, std::size_t element, Order order) {
  if (order == Order::SeqCst) actor.clocks.readFences.join(actor.seqCst.fences);
  StoreElement& read = location.buffer[element];
  (acquires(order) ? actor.clocks.clock : actor.clocks.acquireFence)
      .join(actor.rules.clockAcquired(location, read));
  if (std::ranges::find(read.loads, actor.id, &Epoch::thread) == read.loads.end())
    read.loads.push_back(actor.now());
}

void store(const Actor& actor, AtomicLocation& location, Order order, Value value, StepId step) {
  if (actor.rules.ownStoresContinueSequences()) {
    // A store blocks the release sequences of all other threads.
    const VectorClock own = releases(order) ? actor.clocks.clock : headOf(location, actor.id);
    location.heads.clear();
    headOf(location, actor.id) = own;
    location.clock = own | actor.clocks.releaseFence;
  } else {
    location.clock = releases(order) ? actor.clocks.clock : actor.clocks.releaseFence;
  }
  pushElement(actor, location, order, value, step);
}

void readModifyWrite(const Actor& actor, AtomicLocation& location, Order order, Value value, StepId step) {
  load(actor, location, location.buffer.size() - 1, order);
  if (releases(order) && actor.rules.ownStoresContinueSequences())
    headOf(location, actor.id) = actor.clocks.clock;
  location.clock.join(releases(order) ? actor.clocks.clock : actor.clocks.releaseFence);
  pushElement(actor, location, order, value, step);
}

void fence(const Actor& actor, Order order) {
  ThreadClocks& thread = actor.clocks;
  if (order == Order::SeqCst) {
    actor.seqCst.fences.set(actor.now());
    thread.seenFences.join(actor.seqCst.fences);
    thread.seenWrites.join(actor.seqCst.writes);
  }
  const VectorClock before = thread.clock;
  if (acquires(order)) thread.clock.join(thread.acquireFence);
  if (releases(order)) thread.releaseFence = actor.rules.fenceAcquiresFirst() ? thread.clock : before;
}

}  // namespace fencepost
