// Picks the executions that explain an answer.
#pragma once

#include "axiomatic/annotated_execution.hpp"
#include "explorer/search.hpp"

namespace fencepost {

AnnotatedExecution annotate(const Program& program, const Finding& finding);

/// The first state of `result` that the condition seeks.
std::optional<FinalState> soughtState(const Program& program, const Result& result);

/// How many executions are wanted of each shown state.
using Quotas = std::map<FinalState, std::size_t>;

/// Divides `total` evenly among the outcomes of `result`. Those that the condition seeks are served first.
Quotas shareOut(const Program& program, const Result& result, std::size_t total);

std::map<FinalState, std::vector<AnnotatedExecution>> executionsOf(const Program& program,
                                                                   SearchOptions options,
                                                                   const Quotas& wanted);

/// Why the search's model forbids an execution, if it does.
std::optional<Violation> violationUnder(const SearchOptions& options, const Program& program,
                                        const Execution& execution);

/// The candidate executions that give what the condition seeks, but that the model forbids.
struct Forbidden {
  std::uint64_t candidates = 0;
  std::uint64_t cycles = 0;  ///< How many distinct ones forbid them.
  /// One for each of the longest cycles, which are the least obviously wrong.
  std::vector<AnnotatedExecution> executions;
  bool thinAir = false;  ///< Some candidate has a value that is computed from itself.
  bool complete = true;
};

Forbidden forbiddenCandidates(const Program& program, SearchOptions options, std::size_t most);

}  // namespace fencepost
