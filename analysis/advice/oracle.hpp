// Tells whether a choice of orders reaches the goal, and learns from each failure.
//
// A failing execution stays consistent and faulty when orders are weakened, and often when some are
// strengthened. So each one refutes a whole box of choices, which then need no search. The exception is an
// execution with a plain read on a cycle of `sb ∪ rf`: weakening can make that one inconsistent, so its box
// reaches only upwards.
#pragma once

#include <deque>

#include "analysis/advice/sites.hpp"
#include "axiomatic/annotated_execution.hpp"
#include "explorer/search.hpp"

namespace fencepost {

struct Failure {
  std::string text;
  std::optional<AnnotatedExecution> annotated;  ///< None if the failure is a value out of thin air.
  std::optional<Assignment> lowest;
  Assignment highest;

  bool refutes(const Assignment& assignment) const;
};

/// A search stopped before it could tell.
struct Undecided : std::exception {
  explicit Undecided(std::set<IncompleteReason> reasons) : incomplete(std::move(reasons)) {}
  std::set<IncompleteReason> incomplete;
};

class Oracle {
 public:
  Oracle(Program program, const OrderSites& sites, SearchOptions options)
      : program_(std::move(program)), sites_(sites), options_(std::move(options)) {}

  /// A failure that is known to refute `assignment`, or null.
  const Failure* known(const Assignment& assignment) const;
  /// Searches unless the answer is known. Null if the goal is reached. Throws `Undecided`.
  const Failure* test(const Assignment& assignment);
  /// As `test`, but a search that was cut counts as a failure: it supports no weakening.
  const Failure* prove(const Assignment& assignment);
  /// Where the last search that found no error was cut.
  const std::set<IncompleteReason>& incomplete() const { return incomplete_; }

  std::uint64_t searches() const { return searches_; }

 private:
  Failure failureIn(const Result& result, const Assignment& assignment);
  bool stillFails(Execution& execution, const Assignment& assignment);

  Program program_;
  const OrderSites& sites_;
  SearchOptions options_;
  std::deque<Failure> failures_;
  std::set<IncompleteReason> incomplete_;
  std::uint64_t searches_ = 0;
};

}  // namespace fencepost
