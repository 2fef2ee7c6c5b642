#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace fencepost {

constexpr std::uint64_t mixBits(std::uint64_t bits) {
  bits = (bits ^ bits >> 32U) * 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 29U) * 0xBF58476D1CE4E5B9;
  return bits ^ bits >> 32U;
}

/// A 128-bit hash of a sequence. Among a billion of them, the odds of a collision are about 1 in 10^20.
struct Fingerprint {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  void add(std::uint64_t item) {
    low = scramble((low ^ item) + 0x9E3779B97F4A7C15);
    high = scramble(high + low + item * 0xD6E8FEB86659FD93);
  }
  /// Combines parts whose order must not matter.
  void operator+=(const Fingerprint& other) {
    low += other.low;
    high += other.high;
  }
  auto operator<=>(const Fingerprint&) const = default;

  struct Hash {
    std::size_t operator()(const Fingerprint& print) const noexcept { return print.low; }
  };

 private:
  static std::uint64_t scramble(std::uint64_t bits) {
    bits = (bits ^ bits >> 30U) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27U) * 0x94D049BB133111EB;
    return bits ^ bits >> 31U;
  }
};

}  // namespace fencepost
