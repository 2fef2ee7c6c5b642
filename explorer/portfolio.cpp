#include "explorer/portfolio.hpp"

#include "explorer/dpor/bounded_search.hpp"
#include "explorer/dpor/parallel.hpp"
#include "explorer/states/state_search.hpp"

namespace fencepost {
namespace {

using Status = states::StateSearch::Status;

/// A few milliseconds. A program that DPOR finishes within this keeps the counts and reports of that engine.
constexpr std::uint64_t firstBudget = 100'000;
constexpr std::uint64_t growth = 8;
/// After this, DPOR runs to its end if it is the only engine left.
constexpr std::uint64_t lastBudget = firstBudget * growth * growth;
/// The bounded search gets about a fiftieth of the time.
constexpr std::uint64_t unitsPerBoundedStep = 16;
constexpr std::uint64_t leastBoundedSteps = 25'000;
/// For each unit of DPOR's budget. Merging states gets most of the time, since it wins by more.
constexpr std::uint64_t stepsPerUnit = 8;
/// For a program that DPOR has finished with a cut, which may have no end of states.
constexpr std::uint64_t stepsAfterCut = 20'000'000;

bool isSpent(const Result& result) { return result.incomplete.contains({Limit::Budget, {}}); }

bool isCutByBound(const Result& result) {
  return std::ranges::any_of(result.incomplete, [](const IncompleteReason& reason) {
    return reason.limit == Limit::Unroll || reason.limit == Limit::Events ||
           reason.limit == Limit::Termination;
  });
}

bool isSettled(const Result& result) { return !isSpent(result) && !isCutByBound(result); }

void addErrors(Result& result, Result other) {
  result.absorb({.findings = std::move(other.findings), .accepted = std::move(other.accepted)});
}

bool mayPassOnWithoutSynchronising(const Program& program) {
  return std::ranges::any_of(program.code, [](const Instruction& in) {
    return in.isAccess() && !in.modelled && !in.isMutexAccess() && in.order != Order::Plain &&
           ((in.reads() && !acquires(in.order)) || (in.writes() && !releases(in.order)));
  });
}

/// Every shard has searched the whole, and the first reports the counts.
Result wholeAsShard(Result result, const Shard& shard) {
  if (shard.index == 0) return result;
  result.executions = result.mergedStates = 0;
  result.outcomes.clear();
  return result;
}

class Portfolio {
 public:
  Portfolio(const Program& program, const SearchOptions& options)
      : program_(program), options_(options), limited_(options) {
    limited_.shard = {};
    limited_.jobs = 1;
    limited_.mostWork = firstBudget;
  }

  Result run() {
    visited_ = dpor::explore(program_, limited_);
    if (isSettled(visited_)) return withErrorsAfterSpins();
    // Which errors a search with several jobs has found when it is spent is a matter of chance.
    addErrors(errors_, visited_);
    limited_.jobs = options_.jobs;
    dpor::BoundedSearch bounded(program_, options_);
    Result result = takeTurns(bounded);
    addErrors(result, std::move(errors_));
    result.coverage = bounded.coverage();
    return result;
  }

 private:
  /// DPOR stops a thread at a spin, and so misses a race between an access that only a spin makes and one
  /// that follows the loop without synchronising. Merged states have no such limit, and a small program has
  /// few.
  Result withErrorsAfterSpins() {
    if (visited_.findings.empty() && !visited_.stoppedEarly && mayPassOnWithoutSynchronising(program_) &&
        std::ranges::any_of(program_.loops, [](const Loop& loop) { return loop.isUsers && loop.bounded; })) {
      states::StateSearch merging(program_, limited_);
      merging.runUntil(firstBudget * stepsPerUnit);
      addErrors(visited_, merging.take());
    }
    return wholeAsShard(std::move(visited_), options_.shard);
  }

  bool hasEnough() const {
    return (options_.stopsSoon || options_.stopAtFirstError) && !errors_.findings.empty();
  }

  Result stopAtError() {
    visited_.incomplete = {{Limit::FirstError, {}}};
    visited_.stoppedEarly = true;
    return std::move(visited_);
  }

  Result takeTurns(dpor::BoundedSearch& bounded) {
    states::StateSearch merging(program_, options_);
    for (;;) {
      addErrors(errors_, bounded.run(std::max(limited_.mostWork / unitsPerBoundedStep, leastBoundedSteps)));
      if (hasEnough()) return stopAtError();
      const std::uint64_t steps = limited_.mostWork * stepsPerUnit;
      const Status status = merging.runUntil(
          isSpent(visited_) ? steps : std::max(steps, std::min(stepsAfterCut, options_.mostWork)));
      if (status == Status::Finished) return wholeAsShard(merging.take(), options_.shard);
      addErrors(errors_, merging.take());
      if (hasEnough()) return stopAtError();
      if (!isSpent(visited_) || limited_.mostWork > options_.mostWork / growth)
        return wholeAsShard(std::move(visited_), options_.shard);
      if (status == Status::GivenUp && limited_.mostWork >= lastBudget)
        return dpor::explore(program_, options_);
      limited_.mostWork *= growth;
      visited_ = dpor::explore(program_, limited_);
      if (isSettled(visited_)) return wholeAsShard(std::move(visited_), options_.shard);
      if (options_.stopsSoon) addErrors(errors_, visited_);
    }
  }

  const Program& program_;
  const SearchOptions& options_;
  SearchOptions limited_;
  Result visited_;
  Result errors_;
};

Result mergeStates(const Program& program, const SearchOptions& options) {
  states::StateSearch merging(program, options);
  const Status status = merging.runUntil(options.mostWork);
  Result result = wholeAsShard(merging.take(), options.shard);
  if (status == Status::Unfinished) result.incomplete.insert({Limit::Budget, {}});
  if (status == Status::GivenUp)
    result.incomplete.insert({Limit::Merging, {}, std::string(merging.giveUpReason())});
  return result;
}

}  // namespace

Result searchAcyclic(const Program& program, const SearchOptions& options) {
  const bool mayMerge = !program.asksForCounts() && options.uses(Reduction::StateMerging) && !options.visitor;
  if (mayMerge && options.engine == Engine::States) return mergeStates(program, options);
  return mayMerge && options.engine == Engine::Auto ? Portfolio(program, options).run()
                                                    : dpor::explore(program, options);
}

}  // namespace fencepost
