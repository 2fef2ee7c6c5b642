// What a search found.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "core-lang/execution/faults.hpp"
#include "core-lang/ir/assumptions.hpp"

namespace fencepost {

/// The choices that lead to an execution. Each error keeps the execution with the least path, so
/// that a report does not depend on how the search was divided.
using SearchPath = std::vector<std::uint32_t>;

struct Outcome {
  std::uint64_t executions = 0;
  bool byInterleaving = false;  ///< Some execution with this state is sequentially consistent.
};

/// Two errors are the same when they have one cause, in one variable, at the same places.
struct FaultKey {
  ErrorKind errorKind = ErrorKind::DataRace;
  std::vector<Position> places;
  Value object = 0;

  static FaultKey of(const Program& program, const Fault& fault);
  auto operator<=>(const FaultKey&) const = default;
};

struct Finding {
  Fault fault;
  Execution witness;  ///< Canonical.
  SearchPath path;

  static Finding in(const Execution& execution, const Fault& fault, SearchPath path);
};

/// A reason why the search is incomplete, and the place in the program if there is one.
struct IncompleteReason {
  Limit limit = Limit::Unroll;
  Position position;
  std::string detail;
  auto operator<=>(const IncompleteReason&) const = default;
};

/// What an unfinished search has seen for certain. See dpor/bounded_search.hpp.
struct Coverage {
  /// Every execution with up to this many preemptions, stale reads and spurious events.
  std::optional<unsigned> deviations;
  std::uint64_t randomRuns = 0;
};

struct Result {
  std::uint64_t executions = 0;
  std::uint64_t mergedStates = 0;  ///< How many states there are, if equal ones were merged.
  /// By the values of the shown observables.
  std::map<FinalState, Outcome> outcomes;
  std::map<FaultKey, Finding> findings;
  std::set<IncompleteReason> incomplete;
  /// Each simplification that was met, with the first place in the text at which it was.
  std::map<Caveat, Position> caveats;
  /// For each entry of `Program::acceptedRaces` that matched, the variables on which it did.
  std::map<std::size_t, std::set<std::string>> accepted;
  /// Of a cat model: the flags that some execution raises, and the `undefined_unless` checks that one fails.
  std::set<std::string> flags;
  std::set<std::string> undefinedBy;
  Coverage coverage;
  /// See reuse.hpp.
  std::set<Reuse> reuses;
  /// What the search has had to learn about the program. Its executions are made under these.
  Assumptions assumptions;
  /// The whole search was abandoned, as opposed to single executions being cut.
  bool stoppedEarly = false;
  /// Executions were left out that add no error and no result, so `executions` is only how many were run.
  bool reduced = false;
  /// It would be the same under C++20's release sequences.
  bool holdsWithShortSequences = false;

  bool complete() const { return incomplete.empty(); }
  bool has(ErrorCategory kind) const;
  std::set<ErrorCategory> errorCategories() const;
  /// How many executions satisfy the condition's proposition.
  std::uint64_t satisfying(const Condition& condition) const;
  /// Is there a counterexample to a `forall` or `~exists` clause?
  bool breaks(const Condition& condition) const;
  void addCaveat(Caveat caveat, Position position);
  /// Adds the result of a disjoint part of the same search.
  void absorb(Result part);
};

}  // namespace fencepost
