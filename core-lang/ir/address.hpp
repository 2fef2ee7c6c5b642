// Pointers. They look like those of a real process: 47 bits, and no more alignment than was asked for.
//
// Yet no address depends on the schedule, so one execution has the same values in every engine. Each object
// has a window of addresses to itself, and starts a little way into it. From the top, an address holds:
//
//   small object   11      owner (8)  class (9)             serial number (13)  alignment (3)  window (12)
//   large object   01      owner (8)  zeros (1)  class (3)  serial number (10)  alignment (3)  window (20)
//   huge object    10100   owner (8)  zeros (1)             serial number (3)   alignment (3)  window (27)
//   thread-local   100     owner (8)  global's number (13)                      alignment (3)  window (20)
//   global         101011  0  alignment (3)  number (17)                                       window (20)
//   huge global    101010     alignment (3)  number (11)                                       window (27)
//
// The class stands for the place that allocated the object. Alignment 0 means that the object starts with its
// window, as the cells of a litmus test do. An object that starts as zeros says so, and needs no writes.
#pragma once

#include <algorithm>
#include <array>

#include "base/index.hpp"
#include "core-lang/ir/thread_name.hpp"

namespace fencepost {

/// A thread's part of the address space.
enum class Owner : std::uint8_t {};

struct Alignment {
  Value bytes = Value{1} << 20;
};

enum class SizeClass : std::uint8_t { Small, Large, Huge };

/// What a new object holds.
enum class Contents : std::uint8_t { Indeterminate, Zeros };

struct Address {
  Value bits = 0;

  static constexpr unsigned usedBits = 47;
  static constexpr Value maxSmallSize = 1024;
  static constexpr Value maxLargeSize = (Value{1} << 20) - 4096;
  static constexpr Value maxObjectSize = Value{64} << 20;
  /// How many objects a thread can allocate, by their `SizeClass`.
  static constexpr std::array<std::uint32_t, 3> objectsIn{1U << 13, 1U << 10, 1U << 3};
  // A global of these kinds must have a lower number.
  static constexpr std::uint32_t threadLocals = 1U << 13;
  static constexpr std::uint32_t hugeGlobals = 1U << 11;

  static constexpr SizeClass sizeClassOf(Value size, Alignment alignment, Contents contents) {
    if (size > maxLargeSize) return SizeClass::Huge;
    const bool fits = size <= maxSmallSize && codeOf(size, alignment) != 0 && contents != Contents::Zeros;
    return fits ? SizeClass::Small : SizeClass::Large;
  }

  static constexpr Address of(GlobalId global, Value size = 1, Alignment alignment = {}) {
    const Value code = codeOf(size, alignment);
    if (size > maxLargeSize)
      return Address{(globalRegion - 1) << 41 | code << 38 | Value{global.get()} << 27}.base();
    return Address{globalRegion << 41 | code << 37 | Value{global.get()} << 20}.base();
  }

  static constexpr Address allocated(Owner owner, std::uint32_t site, Value serial, Value size,
                                     Alignment alignment, Contents contents = Contents::Indeterminate) {
    const auto own = static_cast<Value>(owner);
    const Value code = codeOf(size, alignment);
    const Value zeros = contents == Contents::Zeros ? 1 : 0;
    switch (sizeClassOf(size, alignment, contents)) {
      case SizeClass::Small:
        return Address{Value{3} << 45 | own << 37 | Value{site % 512} << 28 | serial << 15 | code << 12}
            .base();
      case SizeClass::Large:
        return Address{Value{1} << 45 | own << 37 | zeros << 36 | Value{site % 8} << 33 | serial << 23 |
                       code << 20}
            .base();
      case SizeClass::Huge: break;
    }
    return Address{hugeRegion << 42 | own << 34 | zeros << 33 | serial << 30 | code << 27}.base();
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

  constexpr bool isGlobal() const { return bits >> 42 == globalRegion / 2; }
  constexpr bool isThreadLocal() const { return bits >> 44 == 4; }
  /// On the heap, or a local variable whose address escapes.
  constexpr bool isAllocated() const { return isSmall() || isLarge() || isHuge(); }
  constexpr bool startsAsZeros() const {
    return (isLarge() && (bits >> 36 & 1) != 0) || (isHuge() && (bits >> 33 & 1) != 0);
  }
  constexpr bool sharesWindowWith(Address other) const { return (bits ^ other.bits) >> windowBits() == 0; }
  constexpr bool isObject() const { return isAllocated() || isGlobal() || isThreadLocal(); }
  /// Did `advanced` take it far beyond its object?
  constexpr bool hasStrayed() const { return bits >> usedBits == 1; }

  constexpr GlobalId global() const {
    if (isHugeGlobal()) return GlobalId(bits >> 27 & 0x7FF);
    return GlobalId(isGlobal() ? bits >> 20 & 0x1FFFF : bits >> 23 & 0x1FFF);
  }
  constexpr Owner owner() const {
    return static_cast<Owner>(bits >> (isHuge() ? 34 : isAllocated() ? 37 : 36) & 0xFF);
  }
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
        isGlobal() ? bits >> windowBits() : (bits >> (windowBits() + 3)) + 5 * static_cast<Value>(owner());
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
    if (sharesWindowWith({sum}) || !isObject() || sum >> usedBits != 0) return {sum};
    return {sum > bits ? sum | Value{1} << usedBits : sum & ((Value{1} << 45) - 1)};
  }

  /// The same for the same offset in all objects that are divided into locations alike.
  constexpr Value layoutKey() const {
    if (isThreadLocal()) return (Value{4} << 44 | Value{global().get()} << 23) + offset();
    if (!isAllocated()) return bits;
    if (isHuge()) return (bits & (Value{31} << 42 | Value{15} << 30)) + offset();
    const Value classMask = isSmall() ? Value{0x1FF} << 28 : Value{0xF} << 33;
    return (bits & (Value{3} << 45 | classMask)) + offset();
  }

  constexpr auto operator<=>(const Address&) const = default;

 private:
  /// Far from the round numbers that a test might compute, since there a number can pass for an address.
  static constexpr Value globalRegion = 43;
  static constexpr Value hugeRegion = 20;

  /// Real allocators and stack frames put whole words on word boundaries, and byte buffers rely on that.
  static constexpr Value codeOf(Value size, Alignment alignment) {
    const Value bytes = std::max<Value>(alignment.bytes, std::bit_floor(std::clamp<Value>(size, 1, 8)));
    return bytes > 64 ? 0 : static_cast<Value>(std::bit_width(bytes));
  }

  constexpr bool isSmall() const { return bits >> 45 == 3; }
  constexpr bool isLarge() const { return bits >> 45 == 1; }
  constexpr bool isHuge() const { return bits >> 42 == hugeRegion; }
  constexpr bool isHugeGlobal() const { return bits >> 41 == globalRegion - 1; }
  constexpr unsigned windowBits() const { return isSmall() ? 12 : isHuge() || isHugeGlobal() ? 27 : 20; }
  constexpr Value code() const {
    if (isGlobal()) return bits >> (isHugeGlobal() ? 38 : 37) & 7;
    return isObject() ? bits >> windowBits() & 7 : 0;
  }
};

}  // namespace fencepost
