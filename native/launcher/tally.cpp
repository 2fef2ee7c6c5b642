#include "native/launcher/tally.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

#include <fmt/format.h>

namespace fencepost {
namespace {

using RecordKind = RunRecord::Kind;

std::string signalText(int signal) {
  const char* name = sigabbrev_np(signal);
  return name != nullptr ? fmt::format("SIG{} ({})", name, strsignal(signal))
                         : fmt::format("signal {}", signal);
}

/// Errors are the same if they have one kind and the same lines in the user's code.
std::string identityOf(const NativeError& error) {
  std::set<std::string> places;
  for (const NativeEvent& event : error.events) {
    if (event.role == Observation::Role::Event && event.place() != nullptr)
      places.insert(event.place()->where());
  }
  // Where threads are when time runs out is chance.
  const bool byMessage = places.empty() || error.kind == "timeout";
  return error.kind + (byMessage ? error.message : fmt::format("{}", fmt::join(places, "\n")));
}

/// Causes come before their consequences.
std::ptrdiff_t rankOf(const NativeError& error) {
  constexpr std::array order{"data-race", "memory", "undefined", "deadlock", "assertion", "crash"};
  return std::ranges::find(order, error.kind) - order.begin();
}

}  // namespace

const NativeFrame* NativeEvent::place() const {
  const auto found = std::ranges::find_if(stack, &NativeFrame::isUsers);
  return stack.empty() ? nullptr : found != stack.end() ? &*found : &stack.front();
}

void RunTally::note(std::uint64_t seed, const RunOutcome& outcome, RunRecord record, std::string kind,
                    std::string message) {
  std::string key = kind + message;
  for (const Observation& seen : record.observations) {
    if (seen.role > Observation::Role::Creation || record.kind == RecordKind::Overdue) continue;
    key += fmt::format("\n{}", seen.global.offset);
    for (const BinaryPlace& place : seen.stack) key += fmt::format(" {}+{}", place.binary, place.offset);
  }
  Sighting& sighting = sightings_[key];
  const RunRecord* started = outcome.last(RecordKind::Started);
  const NativeError run{.seed = seed,
                        .strategy = started != nullptr ? started->text : "",
                        .dependsOnTiming = outcome.last(RecordKind::Timing) != nullptr,
                        .output = outcome.output};
  if (sighting.seeds.empty() ||
      std::pair(run.dependsOnTiming, seed) < std::pair(sighting.run.dependsOnTiming, sighting.run.seed))
    sighting = {std::move(record), std::move(kind), std::move(message), run, std::move(sighting.seeds)};
  sighting.seeds.insert(seed);
}

void RunTally::add(std::uint64_t seed, const RunOutcome& outcome) {
  using End = RunOutcome::End;
  bool wasEnded = false;
  bool hasError = false;
  for (const RunRecord& record : outcome.records) {
    switch (record.kind) {
      case RecordKind::Suppressions: ownSuppressions_.insert(record.text); continue;
      case RecordKind::Options: ownOptions_.insert(record.text); continue;
      case RecordKind::Race: note(seed, outcome, record, "data-race"); break;
      case RecordKind::UseAfterFree: note(seed, outcome, record, "memory"); break;
      case RecordKind::Misuse: note(seed, outcome, record, "undefined", "a thread " + record.text); break;
      case RecordKind::Deadlock: note(seed, outcome, record, "deadlock", "deadlock"); break;
      case RecordKind::Limit:
        note(seed, outcome, record, "limit", "the run cannot be checked: " + record.text);
        break;
      default: continue;
    }
    hasError = true;
    wasEnded = wasEnded || record.kind == RecordKind::Deadlock || record.kind == RecordKind::Limit;
  }
  if (outcome.end != End::Interrupted || hasError) ++runs_;
  if (outcome.end == End::TimedOut) {
    const RunRecord* overdue = outcome.last(RecordKind::Overdue);
    note(seed, outcome, overdue != nullptr ? *overdue : RunRecord{RecordKind::Overdue}, "timeout",
         "the run timed out");
  }
  if (outcome.end > End::Signalled || outcome.code == 0 || wasEnded) return;

  // A child's crash counts only through the status: a death test expects one. A shell adds 128 to the signal.
  constexpr int shellOffset = 128;
  const int signal = outcome.end == End::Signalled ? outcome.code : outcome.code - shellOffset;
  const RunRecord* crash = outcome.last(RecordKind::Crash);
  if (crash != nullptr && crash->text != std::to_string(signal)) crash = nullptr;
  const RunRecord* assertion = outcome.last(RecordKind::Assertion);
  const RunRecord* ending = outcome.last(RecordKind::Ending);
  if (signal == SIGABRT && assertion != nullptr)
    note(seed, outcome, *assertion, "assertion", "failed assertion: " + assertion->text);
  else if (crash != nullptr || outcome.end == End::Signalled)
    note(seed, outcome, crash != nullptr ? *crash : RunRecord{}, "crash",
         "the program crashed with " + signalText(signal));
  else
    note(seed, outcome, ending != nullptr ? *ending : RunRecord{}, "status",
         fmt::format("the program exited with status {}", outcome.code));
}

RunFindings RunTally::findings(Suppressions suppressions) const {
  for (const std::string& text : ownSuppressions_) suppressions.add({"__tsan_default_suppressions()", text});
  for (const std::string& text : ownOptions_) suppressions.addFromOptions(text);
  std::vector<const RunRecord*> records;
  for (const auto& [key, sighting] : sightings_) records.push_back(&sighting.record);
  const NativeSymbols symbols(records);

  std::map<std::string, std::pair<NativeError, std::set<std::uint64_t>>> errors;
  std::map<std::string, std::set<std::uint64_t>> suppressed;
  std::set<std::uint64_t> failed;
  for (const auto& [key, sighting] : sightings_) {
    if (const std::string line = suppressions.matching(sighting.record, symbols); !line.empty()) {
      suppressed[line].insert(sighting.seeds.begin(), sighting.seeds.end());
      continue;
    }
    NativeError error = sighting.run;
    error.kind = sighting.kind;
    for (const Observation& seen : sighting.record.observations)
      error.events.push_back({seen.role, seen.thread, seen.threadName, seen.text, symbols.objectOf(seen),
                              symbols.stackOf(seen)});
    error.message = !sighting.message.empty() || error.events.empty() ? sighting.message
                    : error.kind == "memory"                          ? "use of freed memory"
                                             : "data race on " + error.events.front().object;
    auto& [shown, seeds] = errors[identityOf(error)];
    if (seeds.empty() ||
        std::pair(error.dependsOnTiming, error.seed) < std::pair(shown.dependsOnTiming, shown.seed))
      shown = std::move(error);
    seeds.insert(sighting.seeds.begin(), sighting.seeds.end());
    failed.insert(sighting.seeds.begin(), sighting.seeds.end());
  }
  RunFindings all{.runs = runs_, .failedRuns = failed.size(), .warning = symbols.warning()};
  for (auto& [identity, found] : errors) {
    found.first.runs = found.second.size();
    all.errors.push_back(std::move(found.first));
  }
  std::ranges::stable_sort(all.errors, {},
                           [](const NativeError& error) { return std::pair(rankOf(error), ~error.runs); });
  for (const auto& [line, seeds] : suppressed) all.suppressed[line] = seeds.size();
  return all;
}

}  // namespace fencepost
