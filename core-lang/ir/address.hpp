// Pointers. They look like those of a real process: 47 bits, and no more alignment than was asked for.
//
// Yet no address depends on the schedule, so one execution has the same values in every engine. Each object
// has a window of addresses to itself, and starts a little way into it. From the top, an address holds:
//
//   small object   11      owner (8)  class (9)  serial number (13)  alignment (3)  window (12)
//   large object   01      owner (8)  class (4)  serial number (10)  alignment (3)  window (20)
//   thread-local   100     owner (8)  global's number (13)           alignment (3)  window (20)
//   global         101011  0  alignment (3)  number (17)                            window (20)
//
// The class stands for the place that allocated the object. Alignment 0 means that the object starts with its
// window, as the cells of a litmus test do.
#pragma once

#include <algorithm>

#include "base/index.hpp"
#include "core-lang/ir/thread_name.hpp"

namespace fencepost {

/// A thread's part of the address space.
enum class Owner : std::uint8_t {};

struct Alignment {
  Value bytes = Value{1} << 20;
};

struct Address {
  Value bits = 0;

  static constexpr unsigned usedBits = 47;
  static constexpr Value maxObjectSize = (Value{1} << 20) - 4096;
  static constexpr Value maxSmallSize = 1024;
  static constexpr std::uint32_t smallObjects = 1U << 13;
  static constexpr std::uint32_t largeObjects = 1U << 10;
  static constexpr std::uint32_t threadLocals = 1U << 13;

  static constexpr bool isSmall(Value size, Alignment alignment) {
    return size <= maxSmallSize && codeOf(size, alignment) != 0;
  }

  static constexpr Address of(GlobalId global, Value size = 1, Alignment alignment = {}) {
    return Address{globalRegion << 41 | codeOf(size, alignment) << 37 | Value{global.get()} << 20}.base();
  }

  static constexpr Address allocated(Owner owner, std::uint32_t site, std::uint32_t serial, Value size,
                                     Alignment alignment) {
    const Value own = static_cast<Value>(owner) << 37;
    const Value code = codeOf(size, alignment);
    if (isSmall(size, alignment))
      return Address{Value{3} << 45 | own | Value{site % 512} << 28 | Value{serial} << 15 | code << 12}
          .base();
    return Address{Value{1} << 45 | own | Value{site % 16} << 33 | Value{serial} << 23 | code << 20}.base();
  }

  /// The copy that `owner` has of the global at this address.
  constexpr Address copyFor(Owner owner) const {
    return Address{Value{4} << 44 | static_cast<Value>(owner) << 36 | Value{global().get()} << 23 |
                   code() << 20}
               .base() +
           offset();
  }

  /// A location that only the checker uses, beside the object at this address. It outlives the object.
  constexpr Address ghost(Value number) const { return {bits | Value{1} << 62 | number << 48}; }
  constexpr bool isGhost() const { return bits >> 60 == 4; }
  /// Without a tag in the top bits, or the object of a shadow.
  constexpr Address bare() const { return {bits & ((Value{1} << usedBits) - 1)}; }

  constexpr bool isGlobal() const { return bits >> 41 == globalRegion; }
  constexpr bool isThreadLocal() const { return bits >> 44 == 4; }
  /// On the heap, or a local variable whose address escapes.
  constexpr bool isAllocated() const { return isSmall() || bits >> 45 == 1; }
  constexpr bool isObject() const { return isAllocated() || isGlobal() || isThreadLocal(); }
  /// Did `advanced` take it far beyond its object?
  constexpr bool hasStrayed() const { return bits >> usedBits == 1; }

  constexpr GlobalId global() const {
    return GlobalId(isGlobal() ? bits >> 20 & 0x1FFFF : bits >> 23 & 0x1FFF);
  }
  constexpr Owner owner() const { return static_cast<Owner>(bits >> (isAllocated() ? 37 : 36) & 0xFF); }
  /// What its object's start is sure to be a multiple of.
  constexpr Alignment alignment() const {
    return code() == 0 ? Alignment{} : Alignment{Value{1} << (code() - 1)};
  }

  /// The start of its object. Neighbouring objects differ in the lowest bits that their alignment leaves
  /// free.
  constexpr Address base() const {
    const Value window = bits >> windowBits() << windowBits();
    if (code() == 0) return {window};
    const Value number =
        isGlobal() ? bits >> 20 : (bits >> (windowBits() + 3)) + 5 * static_cast<Value>(owner());
    return {window + 1024 + (3 * number + 1) * alignment().bytes % 1024};
  }
  /// From the start of its object. It wraps around for an address before that.
  constexpr Value offset() const { return bits - base().bits; }
  constexpr bool fitsIn(Value size, Value width) const { return offset() < size && width <= size - offset(); }

  constexpr Address operator+(Value distance) const { return {bits + distance}; }
  /// Pointer arithmetic, which never arrives in another object. A result that leaves the window is moved
  /// above or below all objects, so that it still compares rightly.
  constexpr Address advanced(Value distance) const {
    const Value sum = bits + distance;
    if ((sum ^ bits) >> windowBits() == 0 || !isObject() || sum >> usedBits != 0) return {sum};
    return {sum > bits ? sum | Value{1} << usedBits : sum & ((Value{1} << 45) - 1)};
  }

  /// The same for the same offset in all objects that are divided into locations alike.
  constexpr Value layoutKey() const {
    if (isThreadLocal()) return (Value{4} << 44 | Value{global().get()} << 23) + offset();
    if (!isAllocated()) return bits;
    const Value classMask = isSmall() ? Value{0x1FF} << 28 : Value{0xF} << 33;
    return (bits & (Value{3} << 45 | classMask)) + offset();
  }

  constexpr auto operator<=>(const Address&) const = default;

 private:
  /// Far from the round numbers that a test might compute, since there a number can pass for an address.
  static constexpr Value globalRegion = 43;

  /// Real allocators and stack frames put whole words on word boundaries, and byte buffers rely on that.
  static constexpr Value codeOf(Value size, Alignment alignment) {
    const Value bytes = std::max<Value>(alignment.bytes, std::bit_floor(std::clamp<Value>(size, 1, 8)));
    return bytes > 64 ? 0 : static_cast<Value>(std::bit_width(bytes));
  }

  constexpr bool isSmall() const { return bits >> 45 == 3; }
  constexpr unsigned windowBits() const { return isSmall() ? 12 : 20; }
  constexpr Value code() const { return isObject() ? bits >> (isGlobal() ? 37 : windowBits()) & 7 : 0; }
};

}  // namespace fencepost
