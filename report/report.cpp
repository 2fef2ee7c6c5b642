#include "report/report.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "axiomatic/cat/model.hpp"
#include "base/counts.hpp"
#include "core-lang/display/event_order.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/ir/long_integers.hpp"
#include "explorer/annotated_executions.hpp"
#include "report/caveats.hpp"
#include "report/describer.hpp"
#include "report/reasons.hpp"

namespace fencepost {
namespace {

constexpr std::size_t longestTrace = 60;

std::string warningText(const Diagnostic& warning) {
  return fmt::format("{}:{}:{}: {}", warning.path, warning.line, warning.column, warning.message);
}

IncompleteRow rowFor(Limit limit) {
  const auto row = [](std::string reason, std::string message) {
    return IncompleteRow{.reason = std::move(reason), .message = std::move(message)};
  };
  switch (limit) {
    case Limit::Unroll:
      return row("unroll",
                 "a loop was cut at its bound, since its rounds keep writing or counting; --unroll raises "
                 "the bound");
    case Limit::LocalSteps:
      return row("steps",
                 fmt::format("a thread ran {} instructions without an event", grouped(limits::localSteps)));
    case Limit::Events: return row("events", "an execution has more events than this engine's limit");
    case Limit::CallDepth:
      return row("calls", fmt::format("calls are nested more than {} deep", limits::callDepth));
    case Limit::Threads:
      return row("threads", fmt::format("there are more than {} threads, or forks are nested too deeply",
                                        limits::threads));
    case Limit::Allocations:
      return row(
          "allocations",
          fmt::format("a thread makes more than {} small, {} large or {} huge objects, or one of over {} MiB",
                      grouped(Address::objectsIn[0]), grouped(Address::objectsIn[1]), Address::objectsIn[2],
                      Address::maxObjectSize >> 20U));
    case Limit::ThinAir:
      return row(
          "thin-air",
          "out-of-thin-air values are possible, and executions with them are left out; rc11 bars them");
    case Limit::LoadBuffering:
      return row("load-buffering",
                 "load-buffering cycles could be neither ruled out nor fully explored; rc11 has none");
    case Limit::Budget:
    case Limit::States: return row("states", "there are too many states to keep");
    case Limit::Termination:
      return row("termination", "this loop may be a hang, but too many states follow it to tell");
    case Limit::Timeout: return row("timeout", "the time limit was reached");
    case Limit::Interrupt: return row("interrupt", "the search was interrupted");
    case Limit::Merging:
      return row("merging", "--engine states cannot finish this program; leave that flag out");
    case Limit::FirstError: return row("first-error", "the search stopped at the first error");
    case Limit::Shard: return row("shard", "this is one shard; 'fencepost merge' combines them");
    case Limit::Sample: break;
  }
  return row("sample", "random runs cover only some executions");
}

}  // namespace

std::string textOf(const ShownValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

bool Report::hasError(ErrorCategory kind) const {
  return std::ranges::count(errors, nameOf(kind), &ErrorRow::kind) != 0;
}

bool Report::isUndefined() const {
  return hasError(ErrorCategory::DataRace) || hasError(ErrorCategory::Memory) ||
         hasError(ErrorCategory::Undefined);
}

std::uint64_t Report::executions() const {
  std::uint64_t count = 0;
  for (const StateRow& state : states) count += state.executions;
  return count;
}

std::uint64_t Report::satisfying() const {
  std::uint64_t count = 0;
  for (const StateRow& state : states) count += state.satisfies ? state.executions : 0;
  return count;
}

std::string_view Report::observation() const {
  if (satisfying() == 0) return "never";
  return satisfying() == executions() ? "always" : "sometimes";
}

bool Report::conditionHolds() const {
  if (quantifier == Quantifier::Forall) return satisfying() == executions();
  return (satisfying() != 0) == (quantifier == Quantifier::Exists);
}

std::vector<std::string> Report::allWarnings() const {
  std::vector<std::string> all = warnings;
  for (const AcceptedRow& entry : accepted) {
    if (entry.variables.empty() && !shard)
      all.push_back(
          fmt::format("{}: --ignore-race {} matched no race between two accesses", file, entry.where));
  }
  return all;
}

Status Report::status() const {
  if (!errors.empty() || (quantifier != Quantifier::Exists && !conditionHolds())) return Status::Failed;
  return complete() ? Status::Ok : Status::Incomplete;
}

void Report::sort() {
  std::ranges::sort(states, {}, &StateRow::values);
  std::ranges::sort(errors, {}, &ErrorRow::key);
  std::sort(incomplete.begin(), incomplete.end());
  incomplete.erase(std::unique(incomplete.begin(), incomplete.end()), incomplete.end());
  std::ranges::sort(caveats);
  const auto isOneKind = [](const CaveatRow& a, const CaveatRow& b) { return a.kind == b.kind; };
  caveats.erase(std::unique(caveats.begin(), caveats.end(), isOneKind), caveats.end());
}

std::vector<std::uint64_t> numbersOf(const FaultKey& key) {
  std::vector<std::uint64_t> numbers{static_cast<std::uint64_t>(key.errorKind)};
  for (const Position& place : key.places)
    numbers.insert(numbers.end(), {place.file.get(), place.line, place.column});
  numbers.push_back(key.object);
  return numbers;
}

std::vector<ShownValue> shownValues(const Program& program, const FinalState& state) {
  std::vector<ShownValue> values;
  for (std::size_t i = 0; i < program.condition.shown; ++i) {
    const Observable& observable = program.condition.observables[ObservableId(i)];
    const auto number = static_cast<std::int64_t>(state[i]);
    const bool isLong = observable.type.bits == longBits && longText(state[i], observable.type.isSigned);
    if (isLong || (observable.type.keepsAddresses && program.globalAt(Address{state[i]}) != nullptr)) {
      values.emplace_back(observedValue(program, observable, state[i]));
    } else if (observable.type.isSigned || number >= 0) {
      values.emplace_back(number);
    } else {
      values.emplace_back(state[i]);
    }
  }
  return values;
}

std::vector<EventRow> traceOf(const Program& program, const AnnotatedExecution& annotated,
                              std::vector<EventId> order) {
  const Describer describer(program, annotated);
  if (order.empty()) order = displayOrder(annotated.execution);
  std::vector<EventRow> rows;
  for (const EventId id : order) {
    if (describer.isShown(id)) rows.push_back(describer.of(id));
  }
  return rows;
}

ErrorRow errorRowOf(const Program& program, const AnnotatedExecution& annotated) {
  const Fault& fault = annotated.faults.front();
  const Describer describer(program, annotated);
  ErrorRow row{.kind = std::string(nameOf(categoryOf(fault.errorKind))),
               .message = faultText(program, annotated.execution, fault)};
  if (fault.address != Address{})
    row.location = addressName(program, annotated.execution, fault.address, fault.width);
  const bool waits = fault.errorKind == ErrorKind::Deadlock || fault.errorKind == ErrorKind::Hang;
  for (const Fault::Site& site : fault.sites) {
    row.events.push_back(site.event ? describer.of(site.event)
                                    : describer.at(site.thread, site.origin, waits ? "waits" : "fails"));
  }
  // A long execution is told only as far as the error, and only its last part.
  std::vector<EventId> order = displayOrder(annotated.execution);
  const auto involved = [&](EventId id) {
    return std::ranges::any_of(fault.sites, [&](const Fault::Site& site) {
      return site.event ? site.event == id : site.thread == annotated.execution.events[id].thread;
    });
  };
  const auto last = std::find_if(order.rbegin(), order.rend(), involved);
  if (program.usesLibraries() && !waits && last != order.rend()) order.erase(last.base(), order.end());
  std::erase_if(order, [&](EventId id) { return !describer.isShown(id); });
  row.omitted = order.size() - std::min(order.size(), longestTrace);
  for (const EventId id : std::span(order).subspan(row.omitted)) row.trace.push_back(describer.of(id));
  return row;
}

std::vector<IncompleteRow> incompleteRowsOf(const Program* program,
                                            const std::set<IncompleteReason>& incomplete) {
  std::vector<IncompleteRow> rows;
  for (const IncompleteReason& reason : incomplete) {
    rows.push_back(rowFor(reason.limit));
    if (!reason.detail.empty()) rows.back().message += " (" + reason.detail + ")";
    if (program == nullptr || reason.position.line == 0) continue;
    rows.back().file = program->files[reason.position.file].path();
    rows.back().line = reason.position.line;
  }
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

Report reportOf(const Program& program, Model model, const Result& result) {
  const Condition& condition = program.condition;
  Report report{.file = program.file().path(),
                .name = program.name,
                .model = std::string(nameOf(model)),
                .condition = condition.stated ? conditionText(program) : "",
                .quantifier = condition.quantifier,
                .incomplete = incompleteRowsOf(&program, result.incomplete),
                .caveats = caveatRowsOf(program, result),
                .reduced = result.reduced,
                .mergedStates = result.mergedStates};
  for (const Observable& observable : std::span(condition.observables).first(condition.shown))
    report.names.push_back(observable.name);
  for (const auto& [state, outcome] : result.outcomes) {
    report.states.push_back({shownValues(program, state), outcome.executions,
                             condition.proposition.holds(state), outcome.byInterleaving});
  }
  for (const auto& [key, finding] : result.findings) {
    const AnnotatedExecution annotated = annotate(program, finding);
    ErrorRow& row = report.errors.emplace_back(errorRowOf(program, annotated));
    if (!program.usesLibraries()) row.note = releaseSequenceNote(program, annotated, model);
    row.key = numbersOf(key);
    row.path = finding.path;
  }
  for (const std::string& where : program.acceptedRaces) {
    const auto matched = result.accepted.find(report.accepted.size());
    report.accepted.push_back(
        {where, matched == result.accepted.end() ? std::set<std::string>{} : matched->second});
  }
  for (const Diagnostic& warning : program.warnings) report.warnings.push_back(warningText(warning));
  report.sort();
  return report;
}

Report reportOf(const Program& program, const SearchOptions& search, const Result& result) {
  Report report = reportOf(program, search.model, result);
  report.model = search.modelName();
  report.pinsValues = program.pinsValues();
  report.flags = result.flags;
  report.undefinedBy = result.undefinedBy;
  report.looksForRaces = !search.cat || search.cat->rejectsRaces;
  if (!search.cat) return report;
  report.processor = search.cat->processor;
  for (const Diagnostic& warning : search.cat->warnings) report.warnings.push_back(warningText(warning));
  // Its release sequences are not known.
  for (ErrorRow& error : report.errors) error.note.clear();
  return report;
}

}  // namespace fencepost
