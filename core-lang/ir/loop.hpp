// What a thread needs to recognise a spin and to count rounds.
#pragma once

#include <cstdint>
#include <vector>

#include "base/index.hpp"

namespace fencepost {

struct Loop {
  /// Its exit depends on a shared read, so `--unroll` applies.
  bool bounded = false;
  /// It also has an exit that only its own counter decides, so it runs to that.
  bool counted = false;
  /// It belongs to a library call that blocks, and needs no bound.
  bool finite = false;
  /// The registers that are live at its head and that it assigns. The first `controlRelevant` can change what
  /// the thread does. The next `retryCounters` only decide when it gives up: see thread/run_patience.hpp. The
  /// rest only choose among ways to do nothing, as the counter of a back-off does.
  std::vector<Register> carried;
  std::uint32_t controlRelevant = 0;
  std::uint32_t retryCounters = 0;
  /// The first of `Loop::counters + carried.size()` registers that hold the round's start.
  Register saved;
  static constexpr std::uint32_t counters = 7;
};

}  // namespace fencepost
