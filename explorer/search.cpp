#include "explorer/search.hpp"

#include "axiomatic/cat/library.hpp"
#include "axiomatic/cat/model.hpp"
#include "explorer/delays.hpp"
#include "explorer/enumerate/enumerate.hpp"
#include "explorer/enumerate/load_buffering.hpp"
#include "explorer/independent_parts.hpp"
#include "explorer/machine/traces.hpp"
#include "explorer/portfolio.hpp"
#include "explorer/reuse.hpp"

namespace fencepost {
namespace {

/// Enumeration adds the executions in which `sb ∪ rf` has a cycle.
Result searchWithCycles(const Program& program, const SearchOptions& options) {
  Result result = searchAcyclic(program, options);
  if (!result.stoppedEarly) result.absorb(enumerate(program, options, Scope::Cyclic));
  return result;
}

Result searchFast(const Program& program, const SearchOptions& options) {
  if (!definitionOf(options.model).allowsLoadBuffering() || options.skipsLoadBuffering ||
      !mayBufferLoads(program, options))
    return searchAcyclic(program, options);
  std::optional<Result> byParts = options.uses(Reduction::IndependentParts)
                                      ? searchByParts(program, options, searchWithCycles)
                                      : std::nullopt;
  return byParts ? std::move(*byParts) : searchWithCycles(program, options);
}

/// A cat model may leave writes unordered, so which states an interleaving gives takes a search of its own.
Result searchUnderCat(const Program& program, const SearchOptions& options) {
  // Guesses at cycles through loops can be endless. So they come last, and have a budget.
  SearchOptions first = options;
  first.skipsLoadBuffering = !program.loops.empty();
  Result result = enumerate(program, first, Scope::Consistent);
  if (result.stoppedEarly) return result;
  if (first.skipsLoadBuffering) result.absorb(enumerate(program, options, Scope::Cyclic));
  if (options.visitor) return result;
  const Result interleaved = searchAcyclic(program, {.model = Model::Sc,
                                                     .unroll = options.unroll,
                                                     .reductions = options.reductions,
                                                     .monitor = options.monitor});
  bool isAnyWeak = false;
  for (auto& [state, outcome] : result.outcomes) {
    outcome.byInterleaving = interleaved.outcomes.contains(state);
    isAnyWeak = isAnyWeak || !outcome.byInterleaving;
  }
  if (isAnyWeak && options.cat->leavesOperandsUnsequenced && !program.unsequenced.empty()) {
    // That search ran the operands in one order only.
    static const auto anyOrder =
        std::make_shared<const cat::Model>(cat::compileModel(cat::shippedModel("sc.cat").value(), {}));
    const Result reordered = enumerate(program,
                                       {.unroll = options.unroll,
                                        .reductions = options.reductions,
                                        .monitor = options.monitor,
                                        .cat = anyOrder},
                                       program.loops.empty() ? Scope::Consistent : Scope::Cyclic);
    for (auto& [state, outcome] : result.outcomes)
      outcome.byInterleaving = outcome.byInterleaving || reordered.outcomes.contains(state);
  }
  if (interleaved.stoppedEarly)
    result.incomplete.insert(interleaved.incomplete.begin(), interleaved.incomplete.end());
  return result;
}

Result searchWithEngine(const Program& program, const SearchOptions& options) {
  if (options.cat) return searchUnderCat(program, options);
  if (options.engine == Engine::Enumerate) return enumerate(program, options, Scope::Consistent);
  return options.engine == Engine::Operational ? exploreTraces(program, options, {})
                                               : searchFast(program, options);
}

}  // namespace

std::string SearchOptions::modelName() const { return cat ? cat->name : std::string(nameOf(model)); }

Result search(const Program& program, SearchOptions options) {
  bool isFirst = true;
  Result result = refineUntilStable(options.assumptions, [&] {
    if (!std::exchange(isFirst, false) && options.visitor) options.onRestart();
    return attemptSearch(program, options);
  });
  result.assumptions = options.assumptions;
  const bool isMain = !options.visitor && !options.cat && options.mostWork == SearchOptions{}.mostWork &&
                      options.assumptions.delay == Assumptions::longDelay;
  if (isMain && result.caveats.contains(Caveat::Time) && result.findings.empty() && !result.stoppedEarly)
    exploreDelays(program, options, result);
  return result;
}

Result attemptSearch(const Program& program, const SearchOptions& options) {
  if (options.scope != Scope::Consistent) return enumerate(program, options, options.scope);
  Result result = searchWithEngine(program, options);
  exploreReuse(program, options, searchWithEngine, result);
  if (options.shard.count > 1) result.incomplete.insert({Limit::Shard, {}});
  return result;
}

}  // namespace fencepost
