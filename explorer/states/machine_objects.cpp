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

void Machine::allocate(State& state, std::size_t who) {
  const Action& action = state.strands[who].action();
  Object& object = state.memory.edit(action.address);
  object.fresh = action.fresh;
  const std::uint32_t site = state.strands[who].at->instruction->detail;
  const ShapeId shape = site < program_.allocations.size() ? program_.allocations[site].shape : ShapeId{};
  object.kin =
      Kin{digestOf(Value{shape.get()} << 8U | static_cast<Value>(action.allocationKind), action.count)};
  object.size = action.count;
  object.allocationKind = action.allocationKind;
  object.dead = false;
  object.published = lore_.addressesMatter;
  state.effects += mixBits(action.address.bits);
  newborn_.push_back(action.address);
  if (state.hasOneThread() || (!object.published && !lore_.of(kinOfWhole(&object, object.address)).escapes))
    return;
  const Use birth{.address = action.address,
                  .origin = action.origin,
                  .token = epochOf(state, state.strands[who]),
                  .kind = UseKind::Birth};
  state.uses.insert(itemsAt(state.uses, action.address).begin(), birth);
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
    const Kin kin = kinOfWhole(&object, address);
    if (!state.hasOneThread() && !lore_.of(kin).escapes) lessonOn(kin).escapes = true;
  }
}

/// What a thread does after it has misused an object can depend on the order of steps that are taken to
/// commute.
void Machine::misuse(const State& state, std::size_t who) {
  suspect(state, who, {.errorKind = ErrorKind::InvalidAccess, .origin = state.strands[who].action().origin});
  throw Unfit{"it misuses an object"};
}

void Machine::requireAlive(const State& state, std::size_t who, const Object* object) {
  const Strand& strand = state.strands[who];
  const Address address = strand.action().address;
  if (address.isGhost() && (object != nullptr || lore_.addressesMatter || !objectOf(address).isAllocated()))
    return;
  if (address.isAllocated()
          ? object != nullptr && !object->dead && address.fitsIn(object->size, strand.action().width)
          : !address.isGhost() && (object == nullptr || !object->dead))
    return;
  State after = state;
  note(after, *strand.at, {});
  misuse(after, who);
}

void Machine::free(State& state, std::size_t who) {
  const Strand& strand = state.strands[who];
  const Action& action = strand.action();
  if (action.address.isAllocated()) {
    const Object* object = state.memory.find(action.address);
    if (object == nullptr || object->dead || object->allocationKind != action.allocationKind ||
        (action.count != 0 && action.count != object->size))
      misuse(state, who);
  }
  Object& object = state.memory.edit(action.address);
  if (!action.address.isAllocated())
    object.size = static_cast<std::uint32_t>(program_.globalAt(action.address)->size);
  if (object.published && !state.hasOneThread()) {
    const Kin kin = kinOfWhole(&object, object.address);
    if (!lore_.of(kin).kinds.has(UseKind::PlainWrite)) lessonOn(kin).kinds = {UseKind::PlainWrite};
    if (state.isGathering(who) && !lore_.of(kin).betweenJoins) lessonOn(kin).betweenJoins = true;
  }
  const auto isInside = [&](const auto& item) {
    return !item.address.isGhost() && objectOf(item.address) == action.address;
  };
  for (const Use& use : itemsIn(state.uses, object)) {
    if (isInside(use) && !strand.seen.knows(use.token)) misuse(state, who);
  }
  std::erase_if(state.uses, isInside);
  std::erase_if(state.messages, isInside);
  state.effects -= mixBits(action.address.bits);
  for (const Cell& cell : object.cells())
    state.effects -=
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
                           lore_.of(kinOfWhole(first, older)).kinds.has(UseKind::PlainWrite) &&
                           std::ranges::count(newborn_, newer) != 0;
  if ((!first->dead && !mayHaveDied) || !fits(allocationOf(*first), allocationOf(*second))) return;
  learn(&Lore::addressesMatter);
  if (lore_.addressesMatter) harvest.reuses.insert({second->fresh, older});
}

}  // namespace fencepost::states
