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

}  // namespace fencepost
