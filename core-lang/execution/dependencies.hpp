// What the text of a test says about the events of an execution, beyond their order.
#pragma once

#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

using EventPairs = std::vector<std::pair<EventId, EventId>>;

enum class DependencyKind : std::uint8_t {
  Address,
  Data,
  Control,
  Branch,  ///< As a processor has `Control`: a branch governs all that follows it.
};

/// From each read to the events whose address, written value or presence is computed from it, through
/// registers. It goes by syntax, so `r ^ r` depends on `r`, and as in herd7 a
/// branch governs only its own statement. Only for the text languages, whose threads make
/// no calls.
EventPairs dependencies(const Program& program, const Execution& execution, DependencyKind kind);

/// The accesses of one thread that belong to different operands of one operator, the earlier first.
EventPairs unsequencedPairs(const Program& program, const Execution& execution);

}  // namespace fencepost
