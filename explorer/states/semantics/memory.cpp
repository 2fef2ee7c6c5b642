#include "explorer/states/semantics/memory.hpp"

#include "base/invariant.hpp"

namespace fencepost::states {

Value Object::digestFor(const Cell& cell) const {
  if (cell.address.isGhost() && cell.value == 0) return 0;
  const Value form = Value{cell.width} << 1U | (mayPoint(cell.value) ? 1U : 0U);
  const Value digest =
      digestOf((cell.address.bits - address.bits) ^ form << 32U, mayPoint(cell.value) ? 0 : cell.value);
  return cell.uninitialised ? digestOf(digest, cell.uninitialised.code()) : digest;
}

const Cell* Object::overlapping(const Cell& extent) const {
  const auto next = std::ranges::lower_bound(cells_, extent.address, {}, &Cell::address);
  if (next != cells_.end() && next->address < extent.address + extent.width)
    return next->address == extent.address && next->width == extent.width ? nullptr : &*next;
  return next != cells_.begin() && extent.address < next[-1].address + next[-1].width ? &next[-1] : nullptr;
}

void Object::put(const Cell& cell) {
  FENCEPOST_ASSERT(objectOf(cell.address) == address);
  const auto place = std::ranges::lower_bound(cells_, cell.address, {}, &Cell::address);
  const auto link = [&] { return std::ranges::lower_bound(links_, cell.address, {}, &Cell::address); };
  if (place == cells_.end() || place->address != cell.address) {
    cells_.insert(place, cell);
  } else {
    digest_ -= digestFor(*place);
    if (mayPoint(place->value)) links_.erase(link());
    *place = cell;
  }
  digest_ += digestFor(cell);
  if (mayPoint(cell.value)) links_.insert(link(), cell);
}

void Object::clear() {
  const std::vector<Cell> old = std::exchange(cells_, {});
  links_.clear();
  digest_ = 0;
  for (const Cell& cell : old) {
    if (cell.address.isGhost()) put(cell);
  }
}

Object& Memory::edit(Address base) {
  auto slot = std::ranges::lower_bound(slots_, base, {}, &Slot::address);
  if (slot == slots_.end() || slot->address != base) {
    slot = slots_.insert(slot, {base, std::make_shared<Object>()});
    slot->object->address = base;
    slot->object->published = true;
    slot->object->dead = base.isAllocated();
  } else if (slot->object.use_count() > 1) {
    slot->object = std::make_shared<Object>(*slot->object);
  }
  return *slot->object;
}

std::size_t Memory::bytes() const {
  std::size_t cells = 0;
  for (const Slot& slot : slots_) cells = std::max(cells, slot.object->cells().size());
  return slots_.size() * sizeof(Slot) + 4 * sizeof(Object) + cells * sizeof(Cell);
}

}  // namespace fencepost::states
