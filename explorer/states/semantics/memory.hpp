// The objects of a state, with the latest value of each location. States share the objects that they agree
// on.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core-lang/ir/allocation_kind.hpp"
#include "explorer/shard.hpp"
#include "explorer/states/local_states.hpp"

namespace fencepost::states {

/// Sorts addresses by object, with each ghost location beside the address that it belongs to.
constexpr Value placeOf(Address address) {
  return std::rotl(address.bits, 64 - static_cast<int>(Address::usedBits));
}
constexpr Address objectOf(Address address) { return address.bare().base(); }
constexpr Value digestOf(Value first, Value second) {
  return mixBits(mixBits(first + 0x632BE59BD9B4E019) + second);
}

struct Cell {
  Address address;
  Value value = 0;
  std::uint8_t width = 0;
  IndeterminateBits uninitialised;
};

/// What `cell` adds to `State::writeDigest`.
constexpr Value contentDigestOf(const Cell& cell) {
  if (cell.uninitialised == IndeterminateBits::allIf(true)) return 0;
  return digestOf(cell.address.bits ^ Value{cell.uninitialised.code()} << 32U, cell.value);
}

/// The unit of the precision: one offset in all objects of one type and size, or those objects as wholes.
/// Each static object has classes of its own.
enum class LocationClass : Value {};

class Object {
 public:
  Address address;
  Address fresh;  ///< Where it would be, had it reused no block.
  LocationClass locationClass{};
  std::uint32_t size = 0;
  AllocationKind allocationKind = AllocationKind::Stack;
  bool dead = false;
  bool published = false;  ///< Other threads may have a pointer to it.

  const std::vector<Cell>& cells() const { return cells_; }
  /// Those of its cells whose values may be pointers.
  const std::vector<Cell>& links() const { return links_; }
  /// Of its cells, without its own address and the values of the links.
  Value digest() const { return digest_; }

  const Cell* find(Address location) const {
    const auto found = std::ranges::lower_bound(cells_, location, {}, &Cell::address);
    return found != cells_.end() && found->address == location ? &*found : nullptr;
  }
  /// A cell that shares some bytes with `extent` but is not the same.
  const Cell* overlapping(const Cell& extent) const;
  void put(const Cell& cell);
  /// Leaves only its ghost locations.
  void clear();

 private:
  Value digestFor(const Cell& cell) const;

  std::vector<Cell> cells_;
  std::vector<Cell> links_;
  Value digest_ = 0;
};

/// `object` is null for a static one that has not been used yet.
inline LocationClass classOf(const Object* object, Address location) {
  const Address base = objectOf(location);
  // The ghost location that hands over a reused block is accessed before its object is known to exist.
  if (location == base.ghost(Reuse::ghost) || (object == nullptr && base.isAllocated())) return {};
  return LocationClass{(base.isAllocated() ? static_cast<Value>(object->locationClass) : base.layoutKey()) +
                       (location.bits - base.bits)};
}
inline LocationClass classOfObject(const Object* object, Address location) {
  return LocationClass{~static_cast<Value>(classOf(object, objectOf(location)))};
}

class Memory {
 public:
  static constexpr std::size_t none = ~std::size_t{0};

  std::size_t size() const { return slots_.size(); }
  const Object& operator[](std::size_t index) const { return *slots_[index].object; }
  std::size_t indexOf(Address base) const {
    const auto found = std::ranges::lower_bound(slots_, base, {}, &Slot::address);
    return found != slots_.end() && found->address == base ? static_cast<std::size_t>(found - slots_.begin())
                                                           : none;
  }
  const Object* find(Address base) const {
    const std::size_t index = indexOf(base);
    return index == none ? nullptr : &(*this)[index];
  }
  /// The object that `value` points into, if it is an allocated one.
  const Object* target(Value value) const {
    return mayPoint(value) ? find(objectOf(Address{value})) : nullptr;
  }

  /// This state's own copy, which is made if there is none.
  Object& edit(Address base);

  template <class Test>
  void eraseIf(Test test) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      if (!test(i)) std::swap(slots_[kept++], slots_[i]);
    }
    slots_.resize(kept);
  }

  /// An estimate: the table, and a copy of the largest object. The others are taken to be shared.
  std::size_t bytes() const;

 private:
  struct Slot {
    Address address;
    std::shared_ptr<Object> object;
  };
  std::vector<Slot> slots_;
};

}  // namespace fencepost::states
