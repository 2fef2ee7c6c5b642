// The kinds of access that the race monitor tells apart.
#pragma once

#include <cstdint>
#include <initializer_list>

namespace fencepost::states {

enum class AccessKind : std::uint8_t {
  PlainRead = 1,
  PlainWrite = 2,
  Read = 4,
  Store = 8,
  Update = 16,
  Addition = 32,           ///< An update that commutes with others of this kind.
  InitialisingWrite = 64,  ///< An atomic write to an object that no other thread can reach yet.
  Allocation = 128,
};

struct AccessKinds {
  std::uint8_t bits = 0;

  constexpr AccessKinds(std::initializer_list<AccessKind> kinds = {}) {
    for (const AccessKind kind : kinds) bits |= static_cast<std::uint8_t>(kind);
  }
  constexpr bool has(AccessKind kind) const { return intersects({kind}); }
  constexpr bool intersects(AccessKinds other) const { return (bits & other.bits) != 0; }
  constexpr bool includes(AccessKinds other) const { return (other.bits & ~bits) == 0; }
  constexpr AccessKinds& operator|=(AccessKinds other) { return bits |= other.bits, *this; }
  bool operator==(const AccessKinds&) const = default;
};

inline constexpr AccessKinds readKinds{AccessKind::PlainRead, AccessKind::Read};
inline constexpr AccessKinds atomicWriteKinds{AccessKind::Store, AccessKind::Update, AccessKind::Addition};
inline constexpr AccessKinds atomicKinds{AccessKind::Read, AccessKind::Store, AccessKind::Update,
                                         AccessKind::Addition};

}  // namespace fencepost::states
