// Two plain searches, which share only the stepper with the engines. Neither has a reduction, and each is
// meant to be checked by eye. They take programs whose memory is static, and whose accesses do not overlap.
#pragma once

#include <optional>
#include <set>

#include "axiomatic/model.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost::test {

/// What a search has found. A program shows its final states by failing at a different line for each.
struct Findings {
  std::set<std::uint32_t> failures;  ///< By line.
  bool races = false;
  bool hangs = false;  ///< Or deadlocks.
};

/// Every interleaving, with whole states compared. A hang is a state from which no fair path leads to an end.
/// It does not look for races. Nothing if there are more than `mostStates`.
std::optional<Findings> everyInterleaving(const Program& program, std::size_t mostStates);

/// Every execution under `model`, which has no load buffering, in which no thread goes round a loop more than
/// `unroll` times in all. It does not look for hangs. After `mostGraphs` it gives what it has found so far.
Findings everyExecution(const Program& program, Model model, unsigned unroll, std::size_t mostGraphs);

}  // namespace fencepost::test
