#include "analysis/detectors/scorecard.hpp"

#include <algorithm>

#include "core-lang/display/naming.hpp"
#include "explorer/machine/sample.hpp"
#include "explorer/machine/traces.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostStates = 1'000'000;
constexpr std::uint64_t randomRuns = 4'000;

using Reports = std::array<Variables, detectorKinds.size()>;

void runDetectors(const Program& program, const Trace& trace, const Execution& execution, Reports& reports) {
  const std::vector<Operation> operations = operationsOf(program, trace);
  const bool stale = std::ranges::any_of(trace, &TraceStep::stale);
  for (std::size_t i = 0; i < detectorKinds.size(); ++i) {
    if (stale && !detectorKinds.at(i).seesStaleReads) continue;
    const std::unique_ptr<Detector> detector = detectorKinds.at(i).make();
    for (const Operation& operation : operations) {
      if (detector->observe(operation))
        reports.at(i).insert(variableName(program, execution, operation.location));
    }
  }
}

Scorecard attemptScoring(const Program& program, const SearchOptions& options) {
  Scorecard card;
  SearchOptions exact = options;
  exact.visitor = [&](const Execution& execution, std::span<const Fault> faults) {
    for (const Fault& fault : faults) {
      if (fault.errorKind == ErrorKind::DataRace)
        card.racy.insert(variableName(program, execution, fault.address, fault.width));
    }
    return true;
  };
  card.exact = attemptSearch(program, exact);

  Reports reports;
  const auto watch = [&](const Trace& trace, const Lifted& lifted) {
    ++card.traces;
    runDetectors(program, trace, lifted.execution, reports);
  };
  const Result machine =
      exploreTraces(program, options,
                    {.distinguish = Distinguish::AccessOrders, .maxStates = mostStates, .visitor = watch});
  card.incomplete = machine.incomplete;
  card.incomplete.insert(card.exact.incomplete.begin(), card.exact.incomplete.end());
  for (std::uint64_t seed = 0;
       machine.stoppedEarly && seed < randomRuns && (options.monitor == nullptr || !options.monitor->poll());
       ++seed) {
    const RandomRun run = runRandomly(program, options.threadSettings(), seed, seed % 2 == 0);
    watch(run.trace, run.lifted);
    card.incomplete.insert({Limit::Sample, {}});
  }

  for (std::size_t i = 0; i < detectorKinds.size(); ++i) {
    Score& score = card.scores.emplace_back(Score{.detector = detectorKinds.at(i).name});
    for (const std::string& variable : reports.at(i))
      (card.racy.contains(variable) ? score.found : score.falseAlarms).insert(variable);
    std::ranges::set_difference(card.racy, score.found, std::inserter(score.missed, score.missed.end()));
  }
  return card;
}

}  // namespace

Scorecard scoreDetectors(const Program& program, SearchOptions options) {
  return refineUntilStable(options.assumptions, [&] { return attemptScoring(program, options); });
}

}  // namespace fencepost
