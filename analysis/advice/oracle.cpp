#include "analysis/advice/oracle.hpp"

#include <algorithm>

#include "core-lang/display/naming.hpp"
#include "core-lang/execution/accepted_races.hpp"
#include "explorer/annotated_executions.hpp"

namespace fencepost {

bool Failure::refutes(const Assignment& assignment) const {
  for (const SiteId site : assignment.ids()) {
    if (!assignment[site].atMost(highest[site]) || (lowest && !(*lowest)[site].atMost(assignment[site])))
      return false;
  }
  return true;
}

const Failure* Oracle::known(const Assignment& assignment) const {
  const auto found =
      std::ranges::find_if(failures_, [&](const Failure& failure) { return failure.refutes(assignment); });
  return found == failures_.end() ? nullptr : &*found;
}

const Failure* Oracle::test(const Assignment& assignment) {
  if (const Failure* failure = known(assignment)) return failure;
  assign(program_, sites_, assignment);
  SearchOptions options = options_;
  options.stopAtFirstError = true;
  // With one job, the first error is the same in every run, and so is the advice.
  options.jobs = 1;
  ++searches_;
  const Result result = search(program_, options);
  options_.assumptions = result.assumptions;
  if (!result.findings.empty() || result.breaks(program_.condition))
    return &failures_.emplace_back(failureIn(result, assignment));
  if (result.stoppedEarly) throw Undecided(result.incomplete);
  incomplete_ = result.incomplete;
  if (!result.incomplete.contains({Limit::ThinAir, {}})) return nullptr;
  return &failures_.emplace_back(Failure{"values out of thin air", std::nullopt, assignment, assignment});
}

const Failure* Oracle::prove(const Assignment& assignment) {
  const Failure* failure = test(assignment);
  if (failure != nullptr || incomplete_.empty()) return failure;
  return &failures_.emplace_back(Failure{"the search is incomplete", std::nullopt, assignment, assignment});
}

bool Oracle::stillFails(Execution& execution, const Assignment& assignment) {
  assign(program_, sites_, assignment);
  relabel(execution, program_);
  const ConsistencyCheck check(execution, definitionOf(options_.model));
  const Condition& condition = program_.condition;
  const bool breaksCondition =
      execution.state && condition.quantifier != Quantifier::Exists && condition.seeks(*execution.state);
  const auto counts = [&](const Fault& fault) {
    return !fault.isSuspected && entriesAccepting(program_, execution, fault).empty();
  };
  return check.consistent() && (breaksCondition || std::ranges::any_of(check.faults(program_), counts));
}

Failure Oracle::failureIn(const Result& result, const Assignment& assignment) {
  Failure failure{.highest = assignment};
  if (!result.findings.empty()) {
    failure.annotated = annotate(program_, result.findings.begin()->second);
    failure.text = failure.annotated->caption;
  } else {
    const FinalState state = soughtState(program_, result).value_or(FinalState{});
    auto found = executionsOf(program_, options_, {{state, 1}});
    if (found.empty()) throw Undecided(std::set{IncompleteReason{Limit::Timeout, {}}});
    failure.annotated = std::move(found.begin()->second.front());
    failure.text = "the condition fails with " + failure.annotated->caption;
    if (failure.text.ends_with(';')) failure.text.pop_back();
  }
  Execution execution = failure.annotated->execution;
  if (execution.events.size() > limits::matrixEvents) return failure.lowest = assignment, failure;
  const bool readsPlainly = std::ranges::any_of(
      execution.events, [](const Event& event) { return event.reads() && event.isPlain(); });
  if (readsPlainly && !ConsistencyCheck(execution, definitionOf(options_.model)).satisfies(Axiom::NoThinAir))
    failure.lowest = assignment;
  // Raise each order as far as this execution survives.
  for (const SiteId site : sites_.ids()) {
    const std::vector<Setting>& options = sites_[site].options;
    for (auto option = options.rbegin(); *option != assignment[site]; ++option) {
      Assignment raised = failure.highest;
      raised[site] = *option;
      if (!assignment[site].atMost(*option) || !stillFails(execution, raised)) continue;
      failure.highest = raised;
      break;
    }
  }
  return failure;
}

}  // namespace fencepost
