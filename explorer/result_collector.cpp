#include "explorer/result_collector.hpp"

#include <algorithm>

#include "base/invariant.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/execution/accepted_races.hpp"
#include "core-lang/execution/deadlocks.hpp"
#include "core-lang/execution/joins.hpp"
#include "explorer/reuse.hpp"
#include "explorer/termination/termination.hpp"
#include "reductions/restoring_writes.hpp"

namespace fencepost {
namespace {

constexpr unsigned initialBits = 4;
constexpr unsigned furtherAfterError = 400;
constexpr unsigned mostCutsLookedInto = 8;
constexpr std::size_t statesAfterCut = 2'000;

}  // namespace

ResultCollector::ResultCollector(const Program& program, const SearchOptions& options)
    : program_(program), condition_(program.condition), options_(options) {
  rehash(initialBits);
}

void ResultCollector::add(const Execution& execution, std::span<const Fault> faults,
                          const std::function<bool()>& isInterleaving,
                          const std::function<SearchPath()>& path) {
  checkRestoringWrites(program_, options_.assumptions, execution);
  if (!execution.state && leavesThreadsBehind(program_, execution)) {
    FENCEPOST_ASSERT(condition_.observables.empty());
    Execution finished = execution;
    finished.state.emplace();
    return add(finished, faults, isInterleaving, path);
  }
  if (!execution.state && isFilteredOut(execution)) return;
  if (execution.state && !count(*execution.state, isInterleaving)) return;
  for (const ThreadRecord& thread : execution.threads) {
    if (thread.last.kind == ActionKind::Cut) addIncomplete(thread.last.limit, thread.last.origin);
    addObservations(thread.observations);
  }
  for (const Fault& fault : faults) {
    if (!program_.asksForCounts() && accepts(execution, fault))
      checkAcceptedRace(options_.assumptions, execution, fault);
  }
  addErrors(execution, faults, path);
}

void ResultCollector::addErrors(const Execution& execution, std::span<const Fault> faults,
                                const std::function<SearchPath()>& path) {
  findReuses(execution, result_.reuses);
  std::vector<Fault> remaining;
  if (!program_.acceptedRaces.empty() || std::ranges::any_of(faults, &Fault::isSuspected)) {
    for (const Fault& fault : faults) {
      if (fault.isSuspected ? confirms(execution, fault) : !accepts(execution, fault))
        remaining.emplace_back(fault).isSuspected = false;
    }
    faults = remaining;
  }
  for (const Fault& fault : faults) {
    const auto [entry, isNew] = result_.findings.try_emplace(FaultKey::of(program_, fault));
    if (!isNew) continue;
    entry->second = Finding::in(execution, fault, path());
    if (options_.monitor != nullptr) options_.monitor->noteError(entry->first.places);
  }
  if (options_.visitor && !options_.visitor(execution, faults)) stop(Limit::FirstError);
  if (options_.stopAtFirstError && !faults.empty()) stop(Limit::FirstError);
}

bool ResultCollector::looksIntoCuts() const { return cuts_ < mostCutsLookedInto; }

bool ResultCollector::confirms(const Execution& execution, const Fault& hang) {
  // A cut makes the result incomplete anyway, so only the first few are looked into.
  const bool isCut = std::ranges::any_of(
      execution.threads, [](const ThreadRecord& thread) { return thread.last.kind == ActionKind::Cut; });
  if (isCut && !looksIntoCuts()) return false;
  cuts_ += isCut ? 1 : 0;
  if (result_.findings.contains(FaultKey::of(program_, hang)) && !options_.visitor) return false;
  const termination::Answer answer = termination::decideHang(
      program_, options_.threadSettings(), execution, isCut ? statesAfterCut : limits::statesAfterSpin);
  if (answer == termination::Answer::Unknown && !isCut)
    addIncomplete(Limit::Termination, hang.sites.front().origin);
  // The execution would not show a deadlock that lies beyond its cut.
  if (isCut ? answer != termination::Answer::Loops : !isStuck(answer)) return false;
  releaseMainThread(program_, execution);
  return true;
}

bool ResultCollector::isFilteredOut(const Execution& execution) const {
  if (execution.state) return condition_.hasFilter() && !condition_.filter.holds(*execution.state);
  return program_.assumptionsFilter() &&
         std::ranges::any_of(execution.threads, [](const ThreadRecord& thread) {
           return thread.last.kind == ActionKind::Discard;
         });
}

void ResultCollector::addFlag(const Execution& execution, const std::string& name, bool isOnlyFlag) {
  if (!isFilteredOut(execution)) (isOnlyFlag ? result_.flags : result_.undefinedBy).insert(name);
}

bool ResultCollector::accepts(const Execution& execution, const Fault& fault) {
  if (program_.acceptedRaces.empty()) return false;
  const auto isAccess = [&](const Fault::Site& site) {
    return site.event && execution.events[site.event].location;
  };
  if (!std::ranges::all_of(fault.sites, isAccess)) return false;
  const auto [known, isNew] =
      acceptance_.try_emplace({FaultKey::of(program_, fault), fault.address.layoutKey()});
  if (!isNew) return known->second;
  for (const std::size_t entry : entriesAccepting(program_, execution, fault)) {
    result_.accepted[entry].insert(variableName(program_, execution, fault.address, fault.width));
    known->second = true;
  }
  return known->second;
}

void ResultCollector::addIncomplete(Limit limit, InstructionId where) {
  result_.incomplete.insert({limit, where ? program_.code[where].position : Position{}});
}

void ResultCollector::addObservations(const Observations& observations) {
  if (observations.contents() == nullptr) return;
  result_.reduced = result_.reduced || observations.contents()->reduced;
  for (const Observations::DynamicCaveat& met : observations.contents()->caveats)
    result_.addCaveat(met.caveat, program_.code[met.origin].position);
}

void ResultCollector::poll(unsigned weight) {
  if (options_.stopsSoon && !result_.findings.empty() && (sinceError_ += weight) > furtherAfterError)
    stop(Limit::FirstError);
  if (options_.monitor == nullptr) return;
  const std::uint64_t fresh = result_.executions - std::exchange(reported_, result_.executions);
  if (const std::optional<Limit> why = options_.monitor->poll(fresh)) stop(*why);
}

void ResultCollector::stop(Limit why, std::string detail) {
  if (!std::exchange(result_.stoppedEarly, true)) result_.incomplete.insert({why, {}, std::move(detail)});
}

Outcome& ResultCollector::insert(std::size_t slot, std::span<const Value> state) {
  FENCEPOST_ASSERT(slots_[slot] == 0 && state.size() == condition_.shown);
  states_.insert(states_.end(), state.begin(), state.end());
  outcomes_.emplace_back();
  slots_[slot] = static_cast<std::uint32_t>(outcomes_.size());
  if (2 * outcomes_.size() > slots_.size()) rehash(64 - shift_ + 1);
  if (options_.stopAtFirstError && condition_.quantifier != Quantifier::Exists && condition_.seeks(state))
    stop(Limit::FirstError);
  return outcomes_.back();
}

void ResultCollector::rehash(unsigned bits) {
  slots_.assign(std::size_t{1} << bits, 0);
  shift_ = 64 - bits;
  const std::vector<Value> states = std::exchange(states_, {});
  const std::vector<Outcome> outcomes = std::exchange(outcomes_, {});
  for (std::size_t i = 0; i < outcomes.size(); ++i)
    outcomeOf(std::span(states).subspan(i * condition_.shown, condition_.shown)) = outcomes[i];
}

Result ResultCollector::take() {
  for (std::size_t i = 0; i < outcomes_.size(); ++i) {
    const auto state = std::span(states_).subspan(i * condition_.shown, condition_.shown);
    result_.outcomes.emplace(FinalState(state.begin(), state.end()), outcomes_[i]);
  }
  outcomes_.clear();
  rehash(initialBits);
  reported_ = 0;
  acceptance_.clear();
  return std::exchange(result_, {});
}

}  // namespace fencepost
