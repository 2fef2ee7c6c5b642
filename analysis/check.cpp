#include "analysis/check.hpp"

#include "analysis/endless_loops.hpp"

namespace fencepost {
namespace {

/// A shard passes if its own part does.
bool passes(const Result& result) {
  return result.findings.empty() && result.incomplete.size() == result.incomplete.count({Limit::Shard, {}});
}

}  // namespace

CheckResult check(const Program& program, const CheckRequest& request) {
  SearchOptions options = request.search;
  if (request.counts) options.reductions = options.reductions & Reductions::counting();
  options.stopsSoon = request.wantsOneBug && !program.asksForCounts() && !request.counts;
  CheckResult verdict{.result = search(program, options)};

  options.assumptions = verdict.result.assumptions;
  options.shard = {};
  options.stopAtFirstError = options.stopsSoon = false;
  verdict.search = options;
  verdict.endlessLoops = endlessLoops(program, options, verdict.result);
  const bool isPass = passes(verdict.result);
  if (isPass && request.hasDefaultModel && options.model == Model::Rc11)
    verdict.rechecks = recheckUnderCxx20(program, options, verdict.result);
  if (!request.wantsDetails) return verdict;

  // These need no counts.
  options.reductions = request.search.reductions;
  if (program.usesLibraries()) verdict.diagnoses = diagnoseAll(program, options, verdict.result);
  if (program.withOutput) verdict.outputs = isPass ? outputsOf(program, options) : Outputs::withoutVerdict();
  return verdict;
}

}  // namespace fencepost
