#include "report/groups.hpp"

#include <fmt/format.h>

#include "core-lang/display/standing.hpp"
#include "explorer/annotated_executions.hpp"

namespace fencepost {
namespace {

std::string linesText(const std::set<std::pair<std::string, std::uint32_t>>& lines) {
  std::string text;
  for (const auto& [file, line] : lines) text += fmt::format("{}{}:{}", text.empty() ? "" : " ", file, line);
  return text;
}

DiagnosisRow rowOf(const Program& program, const Diagnosis& diagnosis) {
  const AnnotatedExecution& annotated = diagnosis.annotated;
  DiagnosisRow row{.cause = diagnosis.cause,
                   .changes = diagnosis.changes,
                   .wholeRepair = diagnosis.wholeRepair,
                   .root = diagnosis.root};
  const ErrorRow sliced = errorRowOf(program, annotated);
  row.message = sliced.message;
  row.events = sliced.events;
  row.trace = traceOf(program, annotated);
  for (std::size_t i = 0; i < row.events.size(); ++i) {
    const Fault::Site& site = annotated.faults.front().sites[i];
    if (!site.event) {
      row.events[i].text = standingText(program, annotated.execution, site.thread);
      row.trace.push_back(row.events[i]);
    } else if (const std::string suffix =
                   stuckSuffix(program, annotated.execution, annotated.faults.front(), site);
               !suffix.empty()) {
      for (EventRow& event : row.trace) event.text += event.letter == row.events[i].letter ? suffix : "";
      row.events[i].text += suffix;
    }
    for (const Frame& frame : diagnosis.stacks[i])
      row.events[i].stack.push_back(
          {program.labels[frame.function], program.files[frame.position.file].path(), frame.position.line});
  }
  for (const auto& [one, other] : diagnosis.earlierRaces) {
    const std::string lines = linesText(
        {{program.files[one.file].path(), one.line}, {program.files[other.file].path(), other.line}});
    if (std::ranges::count(row.earlierRaces, lines) == 0) row.earlierRaces.push_back(lines);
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
  std::vector<ErrorSummary> summaries;
  for (const ErrorRow& error : errors) {
    ErrorSummary& summary = summaries.emplace_back(ErrorSummary{error.kind, linesOf(error)});
    if (const std::optional<DiagnosisRow>& row = error.diagnosis)
      summary.diagnosis = {row->cause,        row->changes,      row->wholeRepair,
                           row->earlierRaces, row->trace.size(), row->root};
  }
  return groupErrors(summaries);
}

void addDiagnoses(const Program& program, const Diagnoses& diagnoses, Report& report) {
  for (const auto& [key, diagnosis] : diagnoses)
    std::ranges::find(report.errors, numbersOf(key), &ErrorRow::key)->diagnosis = rowOf(program, diagnosis);
}

std::vector<AnnotatedExecution> errorExecutions(const Program& program, const SearchOptions& search,
                                                const Result& result, Report& report, bool drawsAll) {
  std::vector<AnnotatedExecution> chosen;
  if (!program.usesLibraries()) {
    for (const auto& [key, finding] : result.findings) chosen.push_back(annotate(program, finding));
    return chosen;
  }
  Diagnoses diagnoses = diagnoseAll(program, search, result);
  addDiagnoses(program, diagnoses, report);
  std::map<std::vector<std::uint64_t>, AnnotatedExecution> byKey;
  for (auto& [key, diagnosis] : diagnoses) byKey.emplace(numbersOf(key), std::move(diagnosis.annotated));
  for (const ErrorGroup& group : groupsOf(report.errors)) {
    AnnotatedExecution& annotated =
        chosen.emplace_back(std::move(byKey.at(report.errors[group.members.front()].key)));
    annotated.isSliced = !drawsAll;
    if (!group.cause.empty()) annotated.cause = "Cause: " + group.cause + ".";
  }
  return chosen;
}

}  // namespace fencepost
