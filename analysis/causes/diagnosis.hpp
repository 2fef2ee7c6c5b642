// Why an error of a source happens, and which of its execution's events show that.
#pragma once

#include "analysis/causes/repair.hpp"
#include "axiomatic/annotated_execution.hpp"

namespace fencepost {

struct Diagnosis {
  /// With its slice and weak links.
  AnnotatedExecution annotated;
  /// A clause without the changes. Empty if the error speaks for itself.
  std::string cause;
  /// The orders that repair it, each as `line 29 release`.
  std::vector<std::string> changes;
  /// How many changes a verified repair of the whole program has, if these are among them. Otherwise 0.
  std::size_t wholeRepair = 0;
  /// The places of the races that may have led to it.
  std::set<std::pair<Position, Position>> earlierRaces;
  /// For each site of its error, the calls that lead there, innermost first.
  std::vector<std::vector<Frame>> stacks;
  /// If no order is at fault: names the mistake, such as an early `delete`, so that all its errors are one
  /// bug.
  std::string root;
};

/// What it says of an error depends on no other that it is shown, so shards agree.
class Diagnostician {
 public:
  /// `search` has found the errors, and has the assumptions of its result. Both must outlive it.
  Diagnostician(const Program& program, const SearchOptions& search)
      : program_(program), search_(search), sites_(orderSitesOf(program)) {}

  Diagnosis diagnose(const FaultKey& key, const Finding& finding);

 private:
  const Program& program_;
  const SearchOptions& search_;
  OrderSites sites_;
  std::optional<Repair> repair_;
};

using Diagnoses = std::map<FaultKey, Diagnosis>;

Diagnoses diagnoseAll(const Program& program, const SearchOptions& search, const Result& result);

}  // namespace fencepost
