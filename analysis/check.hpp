// The policy of `check`: which searches a program gets, and which questions follow from their result.
#pragma once

#include "analysis/causes/diagnosis.hpp"
#include "analysis/cxx20_recheck.hpp"
#include "analysis/outputs.hpp"

namespace fencepost {

struct CheckRequest {
  /// With the reductions that the user allows.
  SearchOptions search;
  /// Keep only those under which the count of executions is exact.
  bool counts = false;
  /// Only the first bug of a source is wanted, so its search may stop soon after an error.
  bool wantsOneBug = false;
  /// The user has chosen no model, so a pass should say where C++20 promises less than the default.
  bool hasDefaultModel = false;
  /// Find the causes of a source's errors, and what it prints.
  bool wantsDetails = true;
};

struct CheckResult {
  /// Of the whole search that `result` is, or is a shard of, with the assumptions that it ended with.
  SearchOptions search;
  Result result;
  Diagnoses diagnoses;
  std::vector<Cxx20Recheck> rechecks;
  /// The loops that were cut, and that no higher bound would finish.
  std::set<Position> endlessLoops;
  /// Of a source that prints.
  std::optional<Outputs> outputs;
};

CheckResult check(const Program& program, const CheckRequest& request);

}  // namespace fencepost
