// What the text of a program says about one loop. The plain interpreter ignores it; reductions/ reads it.
#pragma once

#include <cstdint>
#include <vector>

#include "base/index.hpp"

namespace fencepost {

using LoopId = Index<struct LoopTag>;

struct Loop {
  /// Its exit depends on a shared read, so `--unroll` applies.
  bool bounded = false;
  /// It also has an exit that only its own counter decides, so it runs to that.
  bool counted = false;
  /// It belongs to a library call that blocks, and needs no bound.
  bool finite = false;
  /// Some of its branches are the user's own.
  bool isUsers = false;
  /// How many loops of the same function enclose it.
  std::uint32_t nesting = 0;
  /// The registers that are live at its head and that it assigns. The first `controlRelevant` can change what
  /// the thread does. The next `retryCounters` only decide when it gives up: see
  /// reductions/bounded_retries.hpp. The rest only choose among ways to do nothing, as the counter of a
  /// back-off does.
  std::vector<Register> carried;
  std::uint32_t controlRelevant = 0;
  std::uint32_t retryCounters = 0;
};

}  // namespace fencepost
