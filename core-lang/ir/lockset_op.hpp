#pragma once

#include <cstdint>

namespace fencepost {

/// What `Opcode::Holds` does to the thread's list of held locks, besides asking about one.
enum class LocksetOp : std::uint8_t {
  Ask,
  Again,         ///< If it holds the lock, it now holds it once more.
  Take,          ///< For a lock that is built from other events.
  TakeStrictly,  ///< The same, and the thread must not end with it.
  Drop,
};

/// How a timed wait on a condition variable goes.
enum class TimedOutcome : std::uint8_t {
  Notified,
  TimedOut,
  Spurious,
  NotifiedLate,      ///< It takes a notification, and its time is up before it returns.
  RedundantTimeout,  ///< No outcome of the plain meaning: see reductions/repeated_timeouts.hpp.
};
inline constexpr unsigned timedOutcomes = static_cast<unsigned>(TimedOutcome::RedundantTimeout);

}  // namespace fencepost
