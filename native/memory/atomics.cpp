#include "native/memory/atomics.hpp"

#include "native/runtime.hpp"

namespace fencepost::native {
namespace {

constexpr unsigned halfBits = 64;

Order effective(const Thread& thread, Order order) { return thread.ignoresSync > 0 ? Order::Relaxed : order; }

void checkAtomic(const Atomics::Call& call, Use use) {
  if (call.thread.ignoresAccesses == 0) shadow.accessAll(call.bytes, use, call.site);
}

StepId stepOf(Site site) { return StepId(static_cast<std::uint32_t>(site)); }

}  // namespace

Wide Atomics::Location::valueAt(std::size_t element) const {
  return (upper.empty() ? 0 : Wide{upper[element]} << halfBits) | machine.buffer[element].value;
}

void Atomics::Location::dropOldest(std::size_t count) {
  const auto distance = static_cast<std::ptrdiff_t>(count);
  machine.buffer.erase(machine.buffer.begin(), machine.buffer.begin() + distance);
  if (!upper.empty()) upper.erase(upper.begin(), upper.begin() + distance);
}

Atomics::Atomics(bool isCxx20) : isCxx20_(isCxx20) {
  if (isCxx20) rules_.useCxx20Sequences();
}

template <class Visit>
void Atomics::forEachOverlap(Bytes bytes, Visit visit) {
  const Address earliest{bitsOf(bytes.start) - sizeof(Wide)};
  locations_.forEachIn({earliest, bytes.size + sizeof(Wide)}, [&](Address start, Location& other) {
    if (start != bytes.start && bytes.overlaps({start, other.size})) visit(other);
  });
}

Atomics::Location& Atomics::locate(const Call& call) {
  Location& location = locations_[call.bytes.start];
  std::vector<StoreElement>& buffer = location.machine.buffer;
  const bool resized = location.size != call.bytes.size;
  if (resized) {
    location.isMixed = location.size != 0;
    location.size = call.bytes.size;
    forEachOverlap(call.bytes, [&](Location& other) { location.isMixed = other.isMixed = true; });
  }
  if (resized || location.valueAt(buffer.size() - 1) != call.latest) {
    // Whoever wrote it may have continued a release sequence.
    buffer.assign(1, {.value = static_cast<Value>(call.latest), .clock = location.machine.clock});
    location.upper.assign(location.size == sizeof(Wide) ? 1 : 0, static_cast<Value>(call.latest >> halfBits));
  }
  return location;
}

std::size_t Atomics::choose(const Call& call, const Location& location, Order order) {
  const Thread& thread = call.thread;
  const std::vector<StoreElement>& buffer = location.machine.buffer;
  const std::size_t last = buffer.size() - 1;
  if (location.isMixed || thread.isForeign || thread.ignoresAccesses > 0 || thread.ignoresSync > 0 ||
      thread.clocks.clock.covers(buffer.back().stored))
    return last;
  std::vector<std::size_t> readable = readsFromSet(location.machine, order, thread.clocks, seqCst_, rules_);
  std::size_t oldest = last;
  while (oldest > readable.back() && last - oldest + 1 < bufferSize &&
         !flushed_.covers(buffer[oldest].stored) &&
         !(isCxx20_ && fences_.hidesOlderStores(buffer[oldest], order, thread.clocks)))
    --oldest;
  // A load never goes back, so a spinning thread reaches the last store.
  Random& random = runtime().random;
  while (readable.size() > 1 && (readable.back() < oldest || random.oneIn(2))) readable.pop_back();
  return readable.back();
}

void Atomics::acquireOverlaps(const Call& call, Order order) {
  ThreadClocks& clocks = call.thread.clocks;
  forEachOverlap(call.bytes, [&](const Location& other) {
    (acquires(order) ? clocks.clock : clocks.acquireFence).join(other.machine.clock);
  });
}

void Atomics::read(const Call& call, Location& location, std::size_t element, Order order) {
  Thread& thread = call.thread;
  const StoreElement& source = location.machine.buffer[element];
  const bool isKnown = source.stored.thread == thread.slot ||
                       std::ranges::find(source.loads, thread.slot, &Epoch::thread) != source.loads.end();
  thread.idleSteps = isKnown ? thread.idleSteps + 1 : 0;
  fencepost::load(actorOf(thread), location.machine, element, order);
  if (location.isMixed) acquireOverlaps(call, order);
  checkAtomic(call, Use::AtomicRead);
}

Wide Atomics::load(const Call& call, Order order, std::optional<Wide> expected) {
  order = effective(call.thread, order);
  Location& location = locate(call);
  std::size_t element = choose(call, location, order);
  if (location.valueAt(element) == expected) element = location.machine.buffer.size() - 1;
  const Wide value = location.valueAt(element);
  if (value == expected) return value;
  if (value != call.latest)
    runtime().reporter.staleRead(call.thread, call.site, call.bytes, value, call.latest);
  read(call, location, element, order);
  return value;
}

void Atomics::loadLatest(const Call& call, Order order) {
  Location& location = locate(call);
  read(call, location, location.machine.buffer.size() - 1, effective(call.thread, order));
}

void Atomics::store(const Call& call, Order order, Wide value) {
  Location& location = locate(call);
  const VectorClock kept = location.isMixed ? location.machine.clock : VectorClock();
  fencepost::store(actorOf(call.thread), location.machine, effective(call.thread, order),
                   static_cast<Value>(value), stepOf(call.site));
  if (location.isMixed) {
    // The store may leave bytes of an earlier one.
    location.machine.clock.join(kept);
    location.machine.buffer.back().clock.join(kept);
  }
  wrote(call, location, value);
}

void Atomics::update(const Call& call, Order order, Wide value) {
  order = effective(call.thread, order);
  Location& location = locate(call);
  if (location.isMixed) acquireOverlaps(call, order);
  readModifyWrite(actorOf(call.thread), location.machine, order, static_cast<Value>(value),
                  stepOf(call.site));
  wrote(call, location, value);
}

void Atomics::wrote(const Call& call, Location& location, Wide value) {
  Thread& thread = call.thread;
  if (!location.upper.empty()) location.upper.push_back(static_cast<Value>(value >> halfBits));
  thread.idleSteps = value == call.latest ? thread.idleSteps + 1 : 0;
  checkAtomic(call, Use::AtomicWrite);
  if (thread.isForeign) location.dropOldest(location.machine.buffer.size() - 1);
  prune(location);
  // The library that called this code may be waiting for the write.
  thread.library != Address{} ? runtime().release(thread, thread.library) : runtime().threads.tick(thread);
}

void Atomics::prune(Location& location) {
  const std::vector<StoreElement>& buffer = location.machine.buffer;
  if (buffer.size() < buffer.capacity()) return;
  // Before the buffer grows, drop the stores that every thread has left behind.
  const auto isBehindAll = [&](const StoreElement& element) {
    return std::ranges::all_of(runtime().threads.all(), [&](const Thread& thread) {
      return thread.state == Thread::State::Finished || thread.clocks.clock.covers(element.stored);
    });
  };
  for (const std::size_t element : {buffer.size() - 1, buffer.size() / 2}) {
    if (isBehindAll(buffer[element])) return location.dropOldest(element);
  }
  if (buffer.size() > bufferSize) return location.dropOldest(buffer.size() - bufferSize);
  if (buffer.size() == bufferSize) location.machine.buffer.reserve(bufferSize + bufferSize / 2);
}

void Atomics::fence(Thread& thread, Order order) {
  order = effective(thread, order);
  if (order == Order::SeqCst && isCxx20_) fences_.add(thread.clocks, seqCst_);
  fencepost::fence(actorOf(thread), order);
  runtime().threads.tick(thread);
}

void Atomics::flush() { flushed_ = runtime().threads.everything(); }

}  // namespace fencepost::native
