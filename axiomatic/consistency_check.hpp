// What a model says about one execution.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "axiomatic/relations.hpp"
#include "core-lang/execution/faults.hpp"

namespace fencepost {

class ConsistencyCheck {
 public:
  /// Both arguments must outlive the judgement.
  ConsistencyCheck(const Execution& execution, const MemoryModel& model)
      : execution_(execution), model_(model), relations_(execution, model.sequence) {}

  const Relations<Relation>& relations() const { return relations_; }
  bool satisfies(Axiom axiom) const;
  bool consistent() const;
  /// Conflicting accesses that `hb` does not order.
  std::vector<Fault> races() const;
  /// The races and every other error of an execution that can go no further.
  std::vector<Fault> faults(const Program& program) const;

  /// Calls `visit` with each valid total order of the seq_cst events, until it returns false.
  void forEachSeqCstOrder(const std::function<bool(const std::vector<EventId>&)>& visit) const;

 private:
  const Execution& execution_;
  const MemoryModel& model_;
  Relations<Relation> relations_;
};

struct Violation {
  Axiom axiom = Axiom::Coherence;
  Path cycle;           ///< May be empty for a cat model's check.
  std::string ownName;  ///< Of a cat model's check.
  /// Of a seq_cst axiom: events of the cycle, each of which the seq_cst order must put before the next.
  std::vector<EventId> seqCstCycle;

  std::string name() const { return ownName.empty() ? std::string(nameOf(axiom)) : ownName; }
};

/// Joins neighbouring edges of one transitive relation, except at a fence or at an end of a derived pair, and
/// starts with the step from the earliest event.
Path tidied(const Execution& execution, Path cycle);

/// The shortest cycle that breaks an axiom of `model`, or nothing if the execution is consistent.
std::optional<Violation> shortestViolation(const Execution& execution, const MemoryModel& model);

std::string_view nameOf(const Link& link);

}  // namespace fencepost
