// The birth and death of objects.
#include "explorer/reuse.hpp"
#include "explorer/states/machine.hpp"

namespace fencepost::states {
namespace {

Event allocationOf(const Object& object) {
  return {.allocationKind = object.allocationKind,
          .thread = ThreadId(static_cast<std::size_t>(object.address.owner())),
          .written = object.size,
          .object = object.address};
}

}  // namespace

void Machine::allocate(State& state, std::size_t thread) {
  const Action& action = state.threads[thread].action();
  Object& object = state.memory.edit(action.address);
  object.fresh = action.fresh;
  const std::uint32_t site = state.threads[thread].at->instruction->detail;
  const ShapeId shape = site < program_.allocations.size() ? program_.allocations[site].shape : ShapeId{};
  object.locationClass = LocationClass{
      digestOf(Value{shape.get()} << 8U | static_cast<Value>(action.allocationKind), action.count)};
  object.size = action.count;
  object.allocationKind = action.allocationKind;
  object.dead = false;
  object.published = precision_.addressesMatter;
  state.writeDigest += mixBits(action.address.bits);
  allocatedInTransaction_.push_back(action.address);
  if (state.hasOneThread() ||
      (!object.published && !precision_.of(classOfObject(&object, object.address)).escapes))
    return;
  const AccessRecord allocation{.address = action.address,
                                .origin = action.origin,
                                .token = epochOf(state, state.threads[thread]),
                                .kind = AccessKind::Allocation};
  state.records.insert(itemsAt(state.records, action.address).begin(), allocation);
}

void Machine::publish(State& state, Value value, const std::vector<Value>* kept) {
  if (const Object* first = state.memory.target(value); first == nullptr || first->published) return;
  std::vector<Address> objects = state.memory.privateFrom({value});
  if (kept != nullptr)
    std::erase_if(objects, [own = state.memory.privateFrom(*kept)](Address each) {
      return std::ranges::count(own, each) == 0;
    });
  for (const Address address : objects) {
    Object& object = state.memory.edit(address);
    object.published = true;
    const LocationClass locationClass = classOfObject(&object, address);
    if (!state.hasOneThread() && !precision_.of(locationClass).escapes)
      refinementOf(locationClass).escapes = true;
  }
}

/// What a thread does after it has misused an object can depend on the order of steps that are taken to
/// commute.
void Machine::misuse(const State& state, std::size_t thread) {
  suspect(state, thread,
          {.errorKind = ErrorKind::InvalidAccess, .origin = state.threads[thread].action().origin});
  throw Unfit{"it misuses an object"};
}

void Machine::requireAlive(const State& state, std::size_t thread, const Object* object) {
  const ThreadState& self = state.threads[thread];
  const Address address = self.action().address;
  if (address.isGhost() &&
      (object != nullptr || precision_.addressesMatter || !objectOf(address).isAllocated()))
    return;
  if (address.isAllocated()
          ? object != nullptr && !object->dead && address.fitsIn(object->size, self.action().width)
          : !address.isGhost() && (object == nullptr || !object->dead))
    return;
  State after = state;
  note(after, *self.at, {});
  misuse(after, thread);
}

void Machine::free(State& state, std::size_t thread) {
  const ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  if (action.address.isAllocated()) {
    const Object* object = state.memory.find(action.address);
    if (object == nullptr || object->dead || object->allocationKind != action.allocationKind ||
        (action.count != 0 && action.count != object->size))
      misuse(state, thread);
  }
  Object& object = state.memory.edit(action.address);
  if (!action.address.isAllocated())
    object.size = static_cast<std::uint32_t>(program_.globalAt(action.address)->size);
  if (object.published && !state.hasOneThread()) {
    const LocationClass locationClass = classOfObject(&object, object.address);
    if (!precision_.of(locationClass).kinds.has(AccessKind::PlainWrite))
      refinementOf(locationClass).kinds = {AccessKind::PlainWrite};
    if (state.isJoiningGroup(thread) && !precision_.of(locationClass).betweenJoins)
      refinementOf(locationClass).betweenJoins = true;
  }
  const auto isInside = [&](const auto& item) {
    return !item.address.isGhost() && objectOf(item.address) == action.address;
  };
  for (const AccessRecord& record : itemsIn(state.records, object)) {
    if (isInside(record) && !self.cur.knows(record.token)) misuse(state, thread);
  }
  std::erase_if(state.records, isInside);
  std::erase_if(state.messages, isInside);
  state.writeDigest -= mixBits(action.address.bits);
  for (const Cell& cell : object.cells())
    state.writeDigest -=
        cell.uninitialised || cell.address.isGhost() ? 0 : digestOf(cell.address.bits, cell.value);
  object.clear();
  object.dead = true;
}

// An allocation is made as early as its thread allows. So `newer` may really come after a free that has yet
// to happen here, unless the thread has read something since.
void Machine::noteComparison(const State& state, Address older, Address newer) {
  const Object* first = state.memory.find(older);
  const Object* second = state.memory.find(newer);
  if (first == nullptr || second == nullptr || second->fresh == older) return;
  const bool mayHaveDied = first->published &&
                           precision_.of(classOfObject(first, older)).kinds.has(AccessKind::PlainWrite) &&
                           std::ranges::count(allocatedInTransaction_, newer) != 0;
  if ((!first->dead && !mayHaveDied) || !fits(allocationOf(*first), allocationOf(*second))) return;
  refine(&Precision::addressesMatter);
  if (precision_.addressesMatter) result.reuses.insert({second->fresh, older});
}

}  // namespace fencepost::states
