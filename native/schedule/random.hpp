#pragma once

#include <cstdint>

#include "base/hash.hpp"

namespace fencepost::native {

/// SplitMix64. Every choice of a run comes from one of these.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) { state_ = next(); }

  std::uint64_t next() { return splitMix64(state_ += goldenRatio); }
  /// `bound` must fit in 32 bits.
  std::uint32_t below(std::uint64_t bound) {
    return static_cast<std::uint32_t>((next() >> 32U) * bound >> 32U);
  }
  bool oneIn(std::uint32_t count) { return below(count) == 0; }

 private:
  std::uint64_t state_;
};

}  // namespace fencepost::native
