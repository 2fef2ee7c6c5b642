// What `diff` leaves out: the executions that C++11 allows, but that have no commit order.
#pragma once

#include "axiomatic/annotated_execution.hpp"
#include "explorer/search.hpp"

namespace fencepost {

struct BeyondMachine {
  std::uint64_t executions = 0;
  bool complete = true;
  /// The first of them, with the cycle that `restricted` forbids.
  std::optional<AnnotatedExecution> example;
};

/// A bounded search under `c11`.
BeyondMachine executionsBeyondMachine(const Program& program, SearchOptions options);

}  // namespace fencepost
