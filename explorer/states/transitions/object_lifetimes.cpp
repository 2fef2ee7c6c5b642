#include "explorer/states/transitions/object_lifetimes.hpp"

#include "explorer/reuse.hpp"
#include "explorer/states/semantics/race_monitor.hpp"

namespace fencepost::states {
namespace {

Event allocationOf(const Object& object) {
  return {.allocationKind = object.allocationKind,
          .thread = ThreadId(static_cast<std::size_t>(object.address.owner())),
          .written = object.size,
          .object = object.address};
}

}  // namespace

void ObjectLifetimes::allocate(State& state, ThreadSlot thread) {
  const Precision& precision = abstraction_.precision();
  ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  Object& object = state.memory.edit(action.address);
  object.fresh = action.fresh;
  const std::uint32_t site = self.at->instruction->detail;
  const ShapeId shape = site < program_.allocations.size() ? program_.allocations[site].shape : ShapeId{};
  object.locationClass =
      LocationClass{digestOf(Value{shape.get()} << 8U | static_cast<Value>(action.allocationKind),
                             Value{action.count} << 1U | (action.address.startsAsZeros() ? 1U : 0U))};
  object.size = action.count;
  object.allocationKind = action.allocationKind;
  object.dead = false;
  object.published = precision.addressesMatter || !abstraction_.uses(Reduction::EscapeAnalysis);
  state.writeDigest += mixBits(action.address.bits);
  recentAllocations_.push_back(action.address);
  if (!state.hasOneThread() &&
      (object.published || precision.of(classOfObject(&object, object.address)).escapes))
    RaceMonitor(state, self).recordAllocation(action.address, action.origin);
}

void ObjectLifetimes::publish(State& state, Value value, const std::vector<Value>* kept) {
  if (const Object* first = state.memory.target(value); first == nullptr || first->published) return;
  std::vector<Address> objects = state.privateFrom({value});
  if (kept != nullptr)
    std::erase_if(objects, [own = state.privateFrom(*kept)](Address each) {
      return std::ranges::count(own, each) == 0;
    });
  for (const Address address : objects) {
    Object& object = state.memory.edit(address);
    object.published = true;
    const LocationClass whole = classOfObject(&object, address);
    if (!state.hasOneThread() && !abstraction_.precision().of(whole).escapes)
      abstraction_.refinementOf(whole).escapes = true;
  }
}

/// What follows a memory error can depend on the order of steps that are taken to commute, so the engine
/// stops.
void ObjectLifetimes::reportMisuse(const State& state, ThreadSlot thread) {
  reporter_.report(state, thread,
                   {.errorKind = ErrorKind::InvalidAccess, .origin = state.threads[thread].action().origin});
  throw Unsupported{"it misuses an object"};
}

void ObjectLifetimes::requireAlive(const State& state, ThreadSlot thread, const Object* object) {
  const ThreadState& self = state.threads[thread];
  const Address address = self.action().address;
  if (address.isGhost() &&
      (object != nullptr || abstraction_.precision().addressesMatter || !objectOf(address).isAllocated()))
    return;
  if (address.isAllocated()
          ? object != nullptr && !object->dead && address.fitsIn(object->size, self.action().width)
          : !address.isGhost() && (object == nullptr || !object->dead))
    return;
  State after = state;
  reporter_.addToTrace(after, *self.at, {});
  reportMisuse(after, thread);
}

void ObjectLifetimes::free(State& state, ThreadSlot thread) {
  const ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  if (action.address.isAllocated()) {
    const Object* object = state.memory.find(action.address);
    if (object == nullptr || object->dead || object->allocationKind != action.allocationKind ||
        (action.count != 0 && action.count != object->size))
      reportMisuse(state, thread);
  }
  Object& object = state.memory.edit(action.address);
  if (!action.address.isAllocated())
    object.size = static_cast<std::uint32_t>(program_.globalAt(action.address)->size);
  if (object.published && !state.hasOneThread()) {
    const LocationClass whole = classOfObject(&object, object.address);
    const LocationPrecision& precision = abstraction_.precision().of(whole);
    if (!precision.kinds.has(AccessKind::PlainWrite))
      abstraction_.refinementOf(whole).kinds = {AccessKind::PlainWrite};
    if (state.isJoiningGroup(thread) && !precision.betweenJoins)
      abstraction_.refinementOf(whole).betweenJoins = true;
  }
  if (UnorderedAccesses(state, self).includeAnyIn(object)) reportMisuse(state, thread);
  const auto isFreed = [&](const auto& item) { return isInside(item.address, action.address); };
  std::erase_if(state.records, isFreed);
  std::erase_if(state.messages, isFreed);
  state.writeDigest -= mixBits(action.address.bits);
  for (const Cell& cell : object.cells()) state.writeDigest -= isFreed(cell) ? contentDigestOf(cell) : 0;
  object.clear();
  object.dead = true;
}

// An allocation is made as early as its thread allows. If no other thread could run between it and the
// comparison, then `newer` may really come after a free of `older` that has yet to happen in this state.
void ObjectLifetimes::noteComparison(const State& state, Address older, Address newer) {
  const Precision& precision = abstraction_.precision();
  const Object* first = state.memory.find(older);
  const Object* second = state.memory.find(newer);
  if (first == nullptr || second == nullptr || second->fresh == older) return;
  const bool mayHaveDied = first->published &&
                           precision.of(classOfObject(first, older)).kinds.has(AccessKind::PlainWrite) &&
                           std::ranges::count(recentAllocations_, newer) != 0;
  if ((!first->dead && !mayHaveDied) || !fits(allocationOf(*first), allocationOf(*second))) return;
  abstraction_.require(&Precision::addressesMatter);
  if (precision.addressesMatter) reporter_.result().reuses.insert({second->fresh, older});
}

}  // namespace fencepost::states
