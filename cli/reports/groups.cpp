#include "cli/reports/groups.hpp"

#include <fmt/format.h>

#include "analysis/causes/call_stacks.hpp"
#include "explorer/annotated_executions.hpp"

namespace fencepost {
namespace {

std::string linesText(const std::set<std::pair<std::string, std::uint32_t>>& lines) {
  std::string text;
  for (const auto& [file, line] : lines) text += fmt::format("{}{}:{}", text.empty() ? "" : " ", file, line);
  return text;
}

bool shares(const std::vector<std::string>& some, const std::vector<std::string>& others) {
  return std::ranges::find_first_of(some, others) != some.end();
}

bool belongTogether(const ErrorRow& one, const ErrorRow& other) {
  if (one.kind == other.kind && linesOf(one) == linesOf(other)) return true;
  return one.diagnosis && other.diagnosis && shares(one.diagnosis->changes, other.diagnosis->changes);
}

bool follows(const ErrorRow& error, const ErrorRow& race) {
  return race.kind == nameOf(ErrorCategory::DataRace) && error.diagnosis &&
         error.diagnosis->changes.empty() && shares(error.diagnosis->earlierRaces, {linesOf(race)});
}

/// Races come first, and among them the one that is shortest to tell.
std::pair<bool, std::size_t> rankOf(const ErrorRow& error) {
  return {error.kind != nameOf(ErrorCategory::DataRace), error.diagnosis ? error.diagnosis->trace.size() : 0};
}

void conclude(const std::vector<ErrorRow>& errors, ErrorGroup& group) {
  std::ranges::sort(group.members, {}, [&](std::size_t i) { return std::pair(rankOf(errors[i]), i); });
  const std::optional<DiagnosisRow>& first = errors[group.members.front()].diagnosis;
  if (!first) return;
  group.cause = first->cause;
  if (first->changes.empty()) return;
  bool isOneRepair = true;
  for (const std::size_t member : group.members) {
    const DiagnosisRow row = errors[member].diagnosis.value_or(DiagnosisRow{});
    isOneRepair = isOneRepair && row.wholeRepair == first->wholeRepair;
    for (const std::string& change : row.changes) {
      if (!shares(group.changes, {change})) group.changes.push_back(change);
    }
  }
  group.isRepaired = isOneRepair && group.changes.size() == first->wholeRepair;
  group.cause += fmt::format("; make {}", fmt::join(group.changes, " and "));
}

DiagnosisRow rowOf(const Program& program, const SearchOptions& search, const Diagnosis& diagnosis) {
  const AnnotatedExecution& annotated = diagnosis.annotated;
  DiagnosisRow row{
      .cause = diagnosis.cause, .changes = diagnosis.changes, .wholeRepair = diagnosis.wholeRepair};
  const ErrorRow sliced = errorRowOf(program, annotated);
  row.message = sliced.message;
  row.events = sliced.events;
  row.trace = traceOf(program, annotated);
  for (std::size_t i = 0; i < row.events.size(); ++i) {
    const Fault::Site& site = annotated.faults.front().sites[i];
    if (!site.event) {
      row.events[i].text = standingText(program, annotated.execution, site.thread);
      row.trace.push_back(row.events[i]);
    }
    for (const Frame& frame : callStackOf(program, search, annotated.execution, site))
      row.events[i].stack.push_back(
          {program.labels[frame.function], program.files[frame.position.file].path(), frame.position.line});
  }
  for (const auto& [one, other] : diagnosis.earlierRaces) {
    const std::string lines = linesText(
        {{program.files[one.file].path(), one.line}, {program.files[other.file].path(), other.line}});
    if (!shares(row.earlierRaces, {lines})) row.earlierRaces.push_back(lines);
  }
  return row;
}

}  // namespace

std::string linesOf(const ErrorRow& error) {
  std::set<std::pair<std::string, std::uint32_t>> lines;
  for (const EventRow& event : error.events) lines.emplace(event.file, event.line);
  return linesText(lines);
}

std::vector<ErrorGroup> groupsOf(const std::vector<ErrorRow>& errors) {
  std::vector<ErrorGroup> groups;
  // The errors are sorted with the races first.
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const auto has = [&](const ErrorGroup& group, auto relation) {
      return std::ranges::any_of(group.members,
                                 [&](std::size_t member) { return relation(errors[i], errors[member]); });
    };
    ErrorGroup* home = nullptr;
    for (ErrorGroup& group : groups) {
      if (!has(group, belongTogether)) continue;
      if (home == nullptr) {
        home = &group;
      } else {
        std::ranges::move(std::exchange(group.members, {}), std::back_inserter(home->members));
      }
    }
    for (ErrorGroup& group : groups) {
      if (home == nullptr && has(group, follows)) home = &group;
    }
    (home == nullptr ? groups.emplace_back() : *home).members.push_back(i);
  }
  std::erase_if(groups, [](const ErrorGroup& group) { return group.members.empty(); });
  for (ErrorGroup& group : groups) conclude(errors, group);
  return groups;
}

std::vector<AnnotatedExecution> diagnoseErrors(const Program& program, const SearchOptions& search,
                                               const Result& result, Report& report) {
  std::vector<AnnotatedExecution> executions(report.errors.size());
  if (result.findings.empty()) return executions;
  Diagnostician diagnostician(program, search);
  for (const auto& [key, finding] : result.findings) {
    const auto error = std::ranges::find(report.errors, numbersOf(key), &ErrorRow::key);
    Diagnosis diagnosis = diagnostician.diagnose(key, finding);
    error->diagnosis = rowOf(program, search, diagnosis);
    executions[static_cast<std::size_t>(error - report.errors.begin())] = std::move(diagnosis.annotated);
  }
  return executions;
}

std::vector<AnnotatedExecution> errorExecutions(const Program& program, const SearchOptions& search,
                                                const Result& result, Report& report, bool drawsAll) {
  std::vector<AnnotatedExecution> chosen;
  if (!program.usesLibraries()) {
    for (const auto& [key, finding] : result.findings) chosen.push_back(annotate(program, finding));
    return chosen;
  }
  std::vector<AnnotatedExecution> all = diagnoseErrors(program, search, result, report);
  for (const ErrorGroup& group : groupsOf(report.errors)) {
    AnnotatedExecution& annotated = chosen.emplace_back(std::move(all[group.members.front()]));
    annotated.isSliced = !drawsAll;
    if (!group.cause.empty()) annotated.cause = "Cause: " + group.cause + ".";
  }
  return chosen;
}

}  // namespace fencepost
