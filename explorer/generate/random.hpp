#pragma once

#include <cstdint>
#include <initializer_list>

#include "base/hash.hpp"

namespace fencepost {

/// Random choices that are the same for one seed with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mixBits(seed + 1)) {}

  /// From 0 to `count - 1`.
  unsigned below(std::size_t count) { return static_cast<unsigned>(mixBits(state_ += goldenRatio) % count); }
  unsigned between(unsigned least, unsigned most) { return least + below(most - least + 1); }
  bool percent(unsigned chance) { return below(100) < chance; }

  template <class T>
  T oneOf(std::initializer_list<T> items) {
    return *(items.begin() + below(items.size()));
  }

 private:
  std::uint64_t state_;
};

}  // namespace fencepost
