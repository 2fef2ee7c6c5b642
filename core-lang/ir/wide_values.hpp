// The values of 16-byte atomics. The engines deal in words, so such a location holds a word that stands for
// two.
#pragma once

#include "core-lang/ir/wide_table.hpp"

namespace fencepost {

/// The word 0 stands for two zeros, and for nothing else.
struct WideValues {
  static Value pack(WideValue wide);
  /// Zeros for a word that `pack` has not given.
  static WideValue unpack(Value word);
};

}  // namespace fencepost
