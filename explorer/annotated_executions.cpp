#include "explorer/annotated_executions.hpp"

#include <algorithm>

#include "axiomatic/cat/explain.hpp"
#include "axiomatic/steps.hpp"
#include "core-lang/display/naming.hpp"

namespace fencepost {
namespace {

/// Explaining a candidate costs far more than finding it.
constexpr std::uint64_t mostCandidates = 2000;
constexpr std::size_t mostEventsToExplain = 200;

/// Equal for two cycles that go through the same places of the same threads, by the same relations.
using CycleKey = std::pair<std::string, std::set<std::tuple<ThreadId, InstructionId, std::string_view>>>;

CycleKey keyOf(const Execution& execution, const Violation& violation) {
  CycleKey key{violation.name(), {}};
  for (const PathStep& step : stepsOf(violation.cycle))
    key.second.emplace(execution.events[step.from()].thread, execution.events[step.from()].instruction,
                       step.relation);
  return key;
}

}  // namespace

AnnotatedExecution annotate(const Program& program, const Finding& finding) {
  return {.execution = finding.witness,
          .faults = {finding.fault},
          .caption = faultText(program, finding.witness, finding.fault)};
}

std::optional<FinalState> soughtState(const Program& program, const Result& result) {
  for (const auto& [state, outcome] : result.outcomes) {
    if (program.condition.seeks(state)) return state;
  }
  return std::nullopt;
}

Quotas shareOut(const Program& program, const Result& result, std::size_t total) {
  Quotas quotas;
  for (std::uint64_t round = 0, left = std::min<std::uint64_t>(total, result.executions); left > 0; ++round) {
    for (const bool sought : {true, false}) {
      for (const auto& [state, outcome] : result.outcomes) {
        if (left == 0 || round >= outcome.executions || program.condition.seeks(state) != sought) continue;
        ++quotas[state];
        --left;
      }
    }
  }
  return quotas;
}

std::map<FinalState, std::vector<AnnotatedExecution>> executionsOf(const Program& program,
                                                                   SearchOptions options,
                                                                   const Quotas& wanted) {
  std::map<FinalState, std::vector<AnnotatedExecution>> found;
  std::size_t unfilled = wanted.size();
  options.visitor = [&](const Execution& execution, std::span<const Fault> faults) {
    if (!execution.state) return true;
    const auto shown = std::span(*execution.state).first(program.condition.shown);
    const auto quota = wanted.find({shown.begin(), shown.end()});
    if (quota == wanted.end() || found[quota->first].size() == quota->second) return true;
    Table<EventId, EventId> renamed;
    AnnotatedExecution annotated{
        .execution = execution.canonical(&renamed),
        .caption = shown.empty() ? "an execution" : stateText(program, quota->first)};
    for (const Fault& fault : faults)
      annotated.faults.push_back(fault.renamed(execution, annotated.execution, renamed));
    found[quota->first].push_back(std::move(annotated));
    if (found[quota->first].size() == quota->second) --unfilled;
    return unfilled > 0;
  };
  options.onRestart = [&] {
    found.clear();
    unfilled = wanted.size();
  };
  if (unfilled > 0) search(program, options);
  return found;
}

std::optional<Violation> violationUnder(const SearchOptions& options, const Program& program,
                                        const Execution& execution) {
  if (execution.events.size() > mostEventsToExplain) return std::nullopt;
  return options.cat ? cat::violationOf(*options.cat, program, execution)
                     : shortestViolation(execution, definitionOf(options.model));
}

Forbidden forbiddenCandidates(const Program& program, SearchOptions options, std::size_t most) {
  Forbidden forbidden;
  std::set<CycleKey> seen;
  options.visitor = [&](const Execution& candidate, std::span<const Fault> /*faults*/) {
    if (!candidate.state || (program.condition.stated && !program.condition.seeks(*candidate.state)))
      return true;
    if (candidate.events.size() > mostEventsToExplain) return false;
    AnnotatedExecution annotated{.execution = candidate.canonical()};
    annotated.violation = violationUnder(options, program, annotated.execution);
    if (!annotated.violation) return true;
    if (!seen.insert(keyOf(annotated.execution, *annotated.violation)).second)
      return ++forbidden.candidates < mostCandidates;
    ++forbidden.cycles;
    annotated.caption = std::string(trimmed(stateText(program, *candidate.state) + " forbidden by ")) + " " +
                        annotated.violation->name();
    const auto length = [](const AnnotatedExecution& each) { return each.violation->cycle.size(); };
    const auto place =
        std::ranges::upper_bound(forbidden.executions, length(annotated), std::greater{}, length);
    forbidden.executions.insert(place, std::move(annotated));
    if (forbidden.executions.size() > most) forbidden.executions.pop_back();
    return ++forbidden.candidates < mostCandidates;
  };
  options.onRestart = [&] { forbidden = {}, seen.clear(); };
  options.scope = Scope::Candidates;
  for (const IncompleteReason& reason : search(program, options).incomplete) {
    forbidden.thinAir = forbidden.thinAir || reason.limit == Limit::ThinAir;
    forbidden.complete = forbidden.complete && reason.limit == Limit::ThinAir;
  }
  return forbidden;
}

}  // namespace fencepost
