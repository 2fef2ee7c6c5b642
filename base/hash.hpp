// The mixing of bits, for every hash and random generator.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace fencepost {

/// 2^64 divided by the golden ratio, which is odd. The top bits of a product with it are a cheap hash.
inline constexpr std::uint64_t goldenRatio = 0x9E3779B97F4A7C15;

/// Shifts and multiplies, so that each bit of the input affects each of the output. It is one to one, and 0
/// stays 0.
struct Mixer {
  unsigned firstShift;
  std::uint64_t firstFactor;
  unsigned secondShift;
  std::uint64_t secondFactor;
  unsigned lastShift;

  constexpr std::uint64_t operator()(std::uint64_t bits) const {
    bits = (bits ^ bits >> firstShift) * firstFactor;
    bits = (bits ^ bits >> secondShift) * secondFactor;
    return bits ^ bits >> lastShift;
  }
};

// New code uses `mixBits`. None of the three can replace another, since users see the values of each.

/// It decides which shard owns a subtree, and what a seed of the explorer generates.
inline constexpr Mixer mixBits{32, goldenRatio, 29, 0xBF58476D1CE4E5B9, 32};
/// It decides the fingerprints in stored shards, and the schedule that a seed of `run` replays.
inline constexpr Mixer splitMix64{30, 0xBF58476D1CE4E5B9, 27, 0x94D049BB133111EB, 31};
/// It gives the words of 16-byte values. The search of states tries values in the order of their words.
inline constexpr Mixer mixWideValue{32, 0xD6E8FEB86659FD93, 32, 0xD6E8FEB86659FD93, 32};

/// A 128-bit hash of a sequence. Among a billion of them, the odds of a collision are about 1 in 10^20.
struct Fingerprint {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  void add(std::uint64_t item) {
    low = splitMix64((low ^ item) + goldenRatio);
    high = splitMix64(high + low + item * 0xD6E8FEB86659FD93);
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
};

}  // namespace fencepost
