// The paper's equivalence theorem, on one program: the machine against `restricted`.
#pragma once

#include "axiomatic/consistency_check.hpp"
#include "explorer/search.hpp"
#include "operational/corrections.hpp"

namespace fencepost {

struct CrossCheckOptions {
  /// For the axiomatic side. The model is always `restricted`.
  SearchOptions search;
  Rules rules;
  bool seqCstOrder = false;  ///< The seq_cst order is part of an execution.
};

/// An execution that only one side has, or in which only one side finds an error.
struct Difference {
  bool machineHasIt = false;
  Execution execution;  ///< Canonical.
  std::vector<EventId> seqCstOrder;
  std::vector<EventId> trace;          ///< The machine's steps, if it has it.
  std::optional<Violation> violation;  ///< Why the axioms reject it.
  std::optional<Fault> fault;          ///< The error that the other side never finds.
};

struct CrossCheck {
  std::uint64_t operational = 0;
  std::uint64_t axiomatic = 0;
  bool racy = false;                     ///< Both sides find a race, so their executions are not compared.
  std::optional<Difference> difference;  ///< The smallest one.
  std::set<IncompleteReason> incomplete;
};

CrossCheck crossCheck(const Program& program, CrossCheckOptions options);

}  // namespace fencepost
