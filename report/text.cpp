#include "report/text.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/counts.hpp"
#include "core-lang/text/parse.hpp"
#include "report/expectation.hpp"
#include "report/reasons.hpp"
#include "report/stops.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostStates = 500;
constexpr std::size_t mostErrorsInFull = 20;
constexpr std::size_t mostOutputs = 20;
constexpr std::size_t longestOutput = 400;

Sentence conditionSentence(const Report& report) {
  const std::uint64_t satisfying = report.satisfying();
  const std::uint64_t all = report.executions();
  const std::string clause = printable(report.condition, 300);
  const auto share = [&](std::uint64_t part) {
    return fmt::format("{} of {}", grouped(part), counted(all, "execution"));
  };
  const bool exists = report.quantifier == Quantifier::Exists;
  if (exists && satisfying > 0)
    return {Tone::Strong, fmt::format("Possible: {} holds in {}.", clause, share(satisfying))};
  if (!exists && !report.conditionHolds()) {
    return {Tone::Bad,
            fmt::format("Broken: {} fails in {}.", clause,
                        share(report.quantifier == Quantifier::Forall ? all - satisfying : satisfying))};
  }
  if (!report.complete() || !report.errors.empty()) {
    return {Tone::Open, fmt::format("Not settled: {} has no {} in the {} found.", clause,
                                    exists ? "witness" : "counterexample", counted(all, "execution"))};
  }
  if (exists) return {Tone::Strong, fmt::format("Impossible: {} holds in {}.", clause, share(0))};
  return {Tone::Good,
          fmt::format("Holds: {} has no counterexample in {}.", clause, counted(all, "execution"))};
}

std::string statesText(const Report& report) {
  std::vector<std::vector<std::string>> rows{report.names};
  rows.front().insert(rows.front().end(), {"executions", ""});
  for (const StateRow& state : std::span(report.states).first(std::min(report.states.size(), mostStates))) {
    std::vector<std::string>& row = rows.emplace_back();
    for (const ShownValue& value : state.values) row.push_back(textOf(value));
    std::vector<std::string> notes;
    if (!report.condition.empty() && state.satisfies != (report.quantifier == Quantifier::Forall)) {
      notes.emplace_back(report.quantifier == Quantifier::Exists ? "witness" : "counterexample");
    }
    if (!state.byInterleaving)
      notes.emplace_back(report.complete() ? "weak: no interleaving gives this" : "no interleaving found");
    row.insert(row.end(), {grouped(state.executions), fmt::format("{}", fmt::join(notes, "; "))});
  }
  std::string text = tableText(rows, report.names.size() + 1);
  if (report.states.size() > mostStates)
    text +=
        fmt::format("  and {} more; --format json lists all\n", grouped(report.states.size() - mostStates));
  return text;
}

/// As a C string, so that each is one line.
std::string quotedOutput(const std::string& output) {
  std::string text;
  for (const char c : output)
    text += c == '\n'               ? "\\n"
            : c == '\t'             ? "\\t"
            : c == '"' || c == '\\' ? std::string{'\\', c}
                                    : std::string{c};
  return '"' + printable(text, longestOutput) + '"';
}

std::string outputsText(const OutputsRow& outputs) {
  if (!outputs.skipped.empty())
    return fmt::format("Its outputs are not listed: {}.\n", printable(outputs.skipped));
  std::vector<OutputRow> texts = outputs.texts;
  if (texts.size() > mostOutputs) std::ranges::stable_sort(texts, {}, &OutputRow::byInterleaving);
  std::vector<std::vector<std::string>> rows;
  for (const OutputRow& output : std::span(texts).first(std::min(texts.size(), mostOutputs)))
    rows.push_back(
        {quotedOutput(output.text), output.byInterleaving ? "" : "weak: no interleaving gives this"});
  if (texts.size() > mostOutputs)
    rows.push_back(
        {fmt::format("and {} more; --format json lists all", grouped(texts.size() - mostOutputs))});
  return fmt::format("\nIt has {}:\n", counted(texts.size(), "possible output")) + tableText(rows, 0);
}

std::string placeOf(const EventRow& event) {
  return fmt::format("{}:{}:{}", printable(event.file), event.line, event.column);
}

std::string labelled(const EventRow& event) {
  return event.letter.empty() ? event.text : event.letter + ": " + event.text;
}

}  // namespace

std::vector<Sentence> verdictOf(const Report& report) {
  std::vector<Sentence> sentences;
  if (!report.errors.empty()) {
    const std::optional<DiagnosisRow>& diagnosed = report.errors.front().diagnosis;
    const std::vector<ErrorGroup> groups = diagnosed ? groupsOf(report.errors) : std::vector<ErrorGroup>{};
    const std::size_t count = diagnosed ? groups.size() : report.errors.size();
    const ErrorRow& first = report.errors[diagnosed ? groups.front().members.front() : 0];
    const std::string more = count == 1 ? "" : ", and " + counted(count - 1, "more error");
    sentences.push_back(
        {Tone::Bad,
         fmt::format("{}: {}{}.", report.isUndefined() ? "Undefined" : "Fails",
                     printable(first.diagnosis ? first.diagnosis->message : first.message), more)});
  }
  if (!report.condition.empty()) sentences.push_back(conditionSentence(report));
  if (!report.undefinedBy.empty())
    sentences.push_back({Tone::Bad, printable(fmt::format("The model calls it undefined by: {}.",
                                                          fmt::join(report.undefinedBy, ", ")))});
  if (!report.flags.empty())
    sentences.push_back(
        {Tone::Strong, printable(fmt::format("The model flags it: {}.", fmt::join(report.flags, ", ")))});
  if (!report.processor.empty())
    sentences.push_back(
        {Tone::Open,
         fmt::format("This is what an {} processor does if the compiler keeps the order of the source. "
                     "It need not, and races were not looked for.",
                     report.processor)});
  if (!report.looksForRaces && report.processor.empty())
    sentences.push_back(
        {Tone::Open,
         "Races were not looked for: the model has no 'undefined_unless' that rejects every kind."});
  std::vector<std::string> accepted;
  for (const auto& [where, variables] : report.accepted) {
    if (!variables.empty())
      accepted.push_back(fmt::format("Accepted with --ignore-race {}: data race on {}.", printable(where),
                                     printable(fmt::format("{}", fmt::join(variables, ", ")), 200)));
  }
  const auto withAccepted = [&] {
    for (const std::string& text : accepted) sentences.push_back({Tone::Open, text});
    return sentences;
  };
  if (!report.errors.empty() || (!report.looksForRaces && report.complete())) return withAccepted();
  const std::string executions = (report.mergedStates != 0 ? counted(report.mergedStates, "state")
                                                           : counted(report.executions(), "execution")) +
                                 (report.reduced ? " of a reduced search" : "");
  if (!report.complete() && report.executions() == 0) {
    sentences.push_back(
        {Tone::Open, "Not verified: the search is incomplete, and no execution has run to its end."});
  } else if (!report.complete()) {
    sentences.push_back(
        {Tone::Open,
         fmt::format("Not verified: the search is incomplete. It found no error in {}.", executions)});
  } else if (report.executions() == 0 && report.pinsValues) {
    sentences.push_back(
        {Tone::Strong, "Impossible: no consistent execution meets every readsvalue; --explain says why."});
  } else if (report.executions() == 0) {
    sentences.push_back(
        {Tone::Open,
         "No execution runs to its end: a filter, an assumption, a readsvalue or an exit from another "
         "thread stops them all."});
  } else if (!accepted.empty()) {
    sentences.push_back(
        {Tone::Good, fmt::format("Verified, but for the accepted races: no other error in {}.", executions)});
  } else {
    sentences.push_back(
        {Tone::Good, report.condition.empty()
                         ? fmt::format("Verified: no data race or other error in {}.", executions)
                         : "No data race or other error."});
  }
  return withAccepted();
}

std::string titleText(std::string_view name, std::string_view file, std::string_view detail,
                      const Palette& paint) {
  return fmt::format("{} {}\n", paint(Tone::Strong, printable(name)),
                     paint(Tone::Faint, fmt::format("({}, {})", printable(file), detail)));
}

std::string tableText(const std::vector<std::vector<std::string>>& rows, std::size_t numeric,
                      std::string_view indent) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], characterCount(row[i]));
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    std::string line(indent);
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - characterCount(row[i]), ' ');
      if (widths[i] > 0)
        line += (i < numeric ? padding + printable(row[i]) : printable(row[i]) + padding) + "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string traceText(const std::vector<EventRow>& trace) {
  std::vector<std::vector<std::string>> rows;
  for (const EventRow& event : trace) {
    const bool elsewhere = event.file != trace.front().file;
    rows.push_back({event.threadName,
                    elsewhere ? fmt::format("{}:{}", event.file.substr(event.file.rfind('/') + 1), event.line)
                              : fmt::format("line {}", event.line),
                    labelled(event), event.readsFrom.empty() ? "" : "from " + event.readsFrom});
  }
  return tableText(rows, 0, "    ");
}

std::string siteText(const EventRow& event) {
  return fmt::format("  {}: {} {}\n      {}\n", placeOf(event), printable(event.threadName),
                     printable(labelled(event)), printable(event.source));
}

std::string errorText(const ErrorRow& error, const Palette& paint) {
  std::string text = paint(Tone::Bad, "error: " + printable(error.message)) + '\n';
  for (const EventRow& event : error.events) text += siteText(event);
  if (error.trace.empty()) return text;
  const std::string omitted = error.omitted == 0 ? "" : ", after " + counted(error.omitted, "earlier event");
  return text + fmt::format("  One execution that leads to it{}:\n", omitted) + traceText(error.trace) +
         (error.note.empty() ? "" : "  " + printable(error.note) + '\n');
}

std::string cycleText(const CycleRow& cycle) {
  std::vector<std::vector<std::string>> rows;
  for (std::size_t i = 0; i < cycle.steps.size(); ++i) {
    const CycleRow::Step& step = cycle.steps[i];
    const std::size_t next = cycle.steps[(i + 1) % cycle.steps.size()].first;
    const EventRow& event = cycle.events[step.first];
    // An author's name for a single edge says less than the edge does.
    const bool isOneEdge = (step.first + 1) % cycle.events.size() == next && step.relation != "sw";
    rows.push_back({event.threadName, event.line == 0 ? "" : fmt::format("line {}", event.line),
                    labelled(event),
                    fmt::format("{} {} ({})", verbFor(isOneEdge ? cycle.edges[step.first] : step.relation),
                                cycle.events[next].letter, step.relation)});
  }
  std::string text =
      fmt::format("  {}{}The {} axiom forbids this{}\n", cycle.state, cycle.state.empty() ? "" : " ",
                  printable(cycle.axiom), rows.empty() ? "." : " cycle:") +
      tableText(rows, 0, "    ");
  for (const std::string& reason : cycle.reasons) text += "    " + printable(reason) + '\n';
  return text;
}

std::string gapsText(const std::vector<IncompleteRow>& incomplete, const Palette& paint) {
  std::string text;
  for (const IncompleteRow& row : incomplete) {
    const std::string place = row.line == 0 ? "" : fmt::format(" ({}:{})", printable(row.file), row.line);
    text += paint(Tone::Open, fmt::format("Incomplete: {}{}.", printable(row.message), place)) + '\n';
  }
  return text;
}

std::string caveatsText(const std::vector<CaveatRow>& caveats, const Palette& paint) {
  std::string text;
  for (const CaveatRow& caveat : caveats) {
    const std::string place =
        caveat.line == 0 ? "" : fmt::format(" ({}:{})", printable(caveat.file), caveat.line);
    text += paint(Tone::Open, fmt::format("Caveat: {}{}.", printable(caveat.message), place)) + '\n';
  }
  return text;
}

std::string headText(const Report& report, const Palette& paint) {
  std::string text = titleText(report.name, report.file, "model " + printable(report.model), paint);
  for (const Sentence& sentence : verdictOf(report)) text += paint(sentence.tone, sentence.text) + '\n';
  return text + gapsText(report.incomplete, paint) + caveatsText(report.caveats, paint);
}

std::string textOf(const Report& report, const Palette& paint) {
  std::string text = headText(report, paint);
  if (const std::optional<Assessment> assessment = assess(report)) {
    const Tone tone = assessment->status == Status::Incomplete ? Tone::Open : Tone::Bad;
    text +=
        paint(assessment->status == Status::Ok ? Tone::Good : tone, printable(assessment->message)) + '\n';
  }
  if (!report.names.empty() && !report.states.empty()) text += '\n' + statesText(report);
  if (!report.coverage.empty()) text += report.coverage + '\n';
  if (report.errors.empty() && !report.complete() && !report.shard &&
      languageBySuffix(report.file) == Language::Source)
    text += fmt::format("{}\n", runHint);
  if (report.outputs && report.errors.empty() && report.complete()) text += outputsText(*report.outputs);
  const bool isGrouped = !report.errors.empty() && report.errors.front().diagnosis;
  for (const ErrorGroup& group : isGrouped ? groupsOf(report.errors) : std::vector<ErrorGroup>{})
    text += '\n' + groupText(report, group, paint);
  for (std::size_t i = 0; i < report.errors.size() && !isGrouped; ++i) {
    ErrorRow error = report.errors[i];
    if (i >= mostErrorsInFull) error.trace.clear();
    text += '\n' + errorText(error, paint);
  }
  if (report.explanation) {
    text += '\n' + report.explanation->summary + '\n';
    for (const CycleRow& cycle : report.explanation->cycles) text += cycleText(cycle);
  }
  return text;
}

}  // namespace fencepost
