#include "explorer/enumerate/cat_judge.hpp"

#include "axiomatic/cat/own_future.hpp"
#include "axiomatic/consistency_check.hpp"
#include "core-lang/execution/lifetimes.hpp"

namespace fencepost {

CatJudge::CatJudge(const cat::Model& model, const Program& program)
    : model_(model),
      program_(program),
      evaluator_(model, program),
      barsOwnFuture_(needsSpeculation() && cat::barsOwnFuture(model, program)) {}

bool CatJudge::mayExtend(const Execution& part) {
  evaluator_.load(part);
  return std::ranges::all_of(model_.pruning,
                             [&](const cat::Check& check) { return evaluator_.holds(check); });
}

void CatJudge::addFaults(const cat::Check& check, std::vector<Fault>& faults) {
  const cat::Candidate& candidate = evaluator_.candidate();
  const Execution& execution = candidate.execution();
  const cat::Rows pairs = evaluator_.valueOf(check.subject);
  const bool listsPairs = pairs && check.test == cat::Test::Empty && !model_.graph[check.subject].isSet;
  const std::size_t before = faults.size();
  for (std::size_t from = 0; listsPairs && from < candidate.size(); ++from) {
    pairs.forEachIn(from, [&](std::size_t to) {
      const Event& a = candidate.eventAt(from);
      const Event& b = candidate.eventAt(to);
      if (!a.thread || !b.thread || from == to || (from > to && pairs.has(to, from))) return;
      const bool conflicts = a.location && a.location == b.location && (a.writes() || b.writes());
      const ErrorKind errorKind = !conflicts             ? ErrorKind::ModelRule
                                  : a.thread == b.thread ? ErrorKind::Unsequenced
                                                         : ErrorKind::DataRace;
      if (a.instruction && b.instruction)
        faults.push_back(Fault::among(
            execution, errorKind, {candidate.idOf(std::min(from, to)), candidate.idOf(std::max(from, to))}));
    });
  }
  if (faults.size() == before)
    faults.push_back(
        {ErrorKind::ModelRule, {}, 0, {{ThreadId(0), execution.threads.front().last.origin, {}}}});
}

void CatJudge::judge(const Execution& execution, bool isThinAir, ResultCollector& collector,
                     const SearchPath& path) {
  evaluator_.load(execution);
  if (!evaluator_.isRepresentative()) return;
  evaluator_.forEachChoice([&](const cat::Check* failed) {
    if (model_.stages.size() > 1) collector.poll();
    if (failed != nullptr) return !collector.stopped();
    if (isThinAir) return collector.addIncomplete(Limit::ThinAir), false;
    std::vector<Fault> faults;
    for (const cat::Check& remark : model_.remarks) {
      const bool isFlag = remark.consequence == cat::Consequence::Flagged;
      if (evaluator_.holds(remark) != isFlag) continue;
      collector.addFlag(execution, remark.name, isFlag);
      if (!isFlag) addFaults(remark, faults);
    }
    // The model says nothing of the other errors. They ask for happens-before only to order frees and joins.
    std::optional<ConsistencyCheck> usual;
    const HappensBefore hb = [&](EventId a, EventId b) {
      if (!usual) usual.emplace(execution, definitionOf(Model::C11));
      return usual->relations().hb.contains(a, b);
    };
    findMemoryFaults(program_, execution, hb, faults);
    findThreadFaults(program_, execution, hb, faults);
    collector.add(
        execution, faults, [] { return false; }, [&] { return path; });
    return !collector.stopped();
  });
}

}  // namespace fencepost
