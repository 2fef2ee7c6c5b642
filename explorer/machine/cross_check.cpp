#include "explorer/machine/cross_check.hpp"

#include <unordered_set>

#include "explorer/machine/traces.hpp"

namespace fencepost {
namespace {

/// Engines may skip different executions that end in a spin. Those count only through their errors.
bool isComparable(const Execution& execution) {
  return std::ranges::none_of(
      execution.threads, [](const ThreadRecord& thread) { return thread.last.kind == ActionKind::Spin; });
}

/// An execution as one side presents it.
struct Sighting {
  const Execution& execution;
  std::span<const Fault> faults;
  std::vector<EventId> seqCstOrder;
  std::span<const EventId> trace;
};
using SightingVisitor = std::function<void(const Sighting&)>;

Result visitMachine(const Program& program, const CrossCheckOptions& options, const SightingVisitor& visit) {
  return exploreTraces(
      program, options.search,
      {.rules = options.rules,
       .distinguish = options.seqCstOrder ? Distinguish::SeqCstOrders : Distinguish::Executions,
       .visitor = [&](const Trace& /*trace*/, const Lifted& lifted) {
         visit({lifted.execution, lifted.faults,
                options.seqCstOrder ? lifted.seqCstOrder() : std::vector<EventId>{}, lifted.events});
       }});
}

Result visitAxioms(const Program& program, const CrossCheckOptions& options, const SightingVisitor& visit) {
  SearchOptions axioms = options.search;
  axioms.model = Model::Restricted;
  axioms.visitor = [&](const Execution& execution, std::span<const Fault> faults) {
    if (!options.seqCstOrder) return visit({execution, faults, {}, {}}), true;
    bool inTime = true;
    ConsistencyCheck(execution, definitionOf(axioms.model))
        .forEachSeqCstOrder([&](const std::vector<EventId>& order) {
          visit({execution, faults, order, {}});
          return inTime = axioms.monitor == nullptr || !axioms.monitor->poll();
        });
    return inTime;
  };
  return attemptSearch(program, axioms);
}

struct Side {
  Side(decltype(visitAxioms)& visitor, const Program& program, const CrossCheckOptions& options)
      : visit(visitor) {
    result = visit(program, options, [&](const Sighting& seen) {
      if (!isComparable(seen.execution)) return;
      if (executions.insert(fingerprintOf(seen.execution, seen.seqCstOrder)).second && seen.execution.state)
        ++counted;
    });
  }

  decltype(visitAxioms)& visit;
  std::unordered_set<Fingerprint, Fingerprint::Hash> executions;
  std::uint64_t counted = 0;
  Result result;
};

Difference differenceFrom(const Sighting& seen, bool machineHasIt, const Fault* fault) {
  Table<EventId, EventId> renamed;
  Difference difference{.machineHasIt = machineHasIt, .execution = seen.execution.canonical(&renamed)};
  for (const EventId id : seen.seqCstOrder) difference.seqCstOrder.push_back(renamed[id]);
  for (const EventId id : seen.trace) difference.trace.push_back(renamed[id]);
  if (fault != nullptr) difference.fault = fault->renamed(seen.execution, difference.execution, renamed);
  return difference;
}

CrossCheck compareSides(const Program& program, const CrossCheckOptions& options) {
  const Side machine(visitMachine, program, options);
  const Side axioms(visitAxioms, program, options);
  CrossCheck check{machine.counted,
                   axioms.counted,
                   machine.result.has(ErrorCategory::DataRace) && axioms.result.has(ErrorCategory::DataRace),
                   {},
                   machine.result.incomplete};
  check.incomplete.insert(axioms.result.incomplete.begin(), axioms.result.incomplete.end());
  if (check.racy || machine.result.stoppedEarly || axioms.result.stoppedEarly) return check;
  if (machine.executions == axioms.executions &&
      machine.result.errorCategories() == axioms.result.errorCategories())
    return check;

  // Only fingerprints were kept, so go through both sides again for the smallest execution that differs.
  const bool verdictsDiffer =
      machine.result.has(ErrorCategory::DataRace) != axioms.result.has(ErrorCategory::DataRace);
  for (const Side* own : {&machine, &axioms}) {
    const Side& other = own == &machine ? axioms : machine;
    const std::set<ErrorCategory> otherKinds = other.result.errorCategories();
    own->visit(program, options, [&](const Sighting& seen) {
      if (check.difference && check.difference->execution.events.size() <= seen.execution.events.size())
        return;
      const auto fault = std::ranges::find_if(
          seen.faults, [&](const Fault& f) { return !otherKinds.contains(categoryOf(f.errorKind)); });
      const bool lacking = !verdictsDiffer && isComparable(seen.execution) &&
                           !other.executions.contains(fingerprintOf(seen.execution, seen.seqCstOrder));
      if (lacking || fault != seen.faults.end())
        check.difference = differenceFrom(seen, own == &machine, lacking ? nullptr : &*fault);
    });
  }
  if (!check.difference) {
    check.incomplete.insert({Limit::Timeout, {}});
  } else if (check.difference->machineHasIt) {
    check.difference->violation =
        shortestViolation(check.difference->execution, definitionOf(Model::Restricted));
  }
  return check;
}

}  // namespace

CrossCheck crossCheck(const Program& program, CrossCheckOptions options) {
  // Both sides must divide accesses and name objects alike, so they start again together.
  return refineUntilStable(options.search.assumptions, [&] { return compareSides(program, options); });
}

}  // namespace fencepost
