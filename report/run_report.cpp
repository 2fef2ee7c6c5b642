#include "report/run_report.hpp"

#include <filesystem>
#include <sstream>

#include <fmt/format.h>

#include "base/counts.hpp"
#include "report/json.hpp"
#include "report/sarif.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

using Role = RunEventRow::Role;

std::string shellWord(const std::string& word) {
  const auto isPlain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("_-+=.,/:@%").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, isPlain)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + '\'';
}

std::string commandText(const RunReport& report) {
  std::vector<std::string> words;
  std::ranges::transform(report.command, std::back_inserter(words), shellWord);
  return fmt::format("{}", fmt::join(words, " "));
}

std::string replayOf(const RunReport& report, const RunErrorRow& error) {
  return fmt::format("fencepost run {}--runs 1 --seed {} -- {}", report.model == "c20" ? "" : "--model c11 ",
                     error.seed, commandText(report));
}

double rateOf(std::uint64_t runs, const RunReport& report) {
  return report.runs == 0 ? 0 : static_cast<double>(runs) / static_cast<double>(report.runs);
}

std::string frequencyText(const RunReport& report, const RunErrorRow& error) {
  return fmt::format("In {} of {} ({:.1f}%).", grouped(error.runs), counted(report.runs, "run"),
                     100 * rateOf(error.runs, report));
}

std::string threadOf(const RunEventRow& event) {
  return (event.thread == 0 ? "main" : fmt::format("T{}", event.thread)) +
         (event.threadName.empty() ? "" : fmt::format(" \"{}\"", event.threadName));
}

/// Empty if the file has gone.
std::string sourceOf(const RunFrameRow& frame) {
  std::error_code ignored;
  if (frame.line == 0 || !std::filesystem::is_regular_file(frame.file, ignored)) return {};
  try {
    return std::string(trimmed(SourceFile::read(frame.file).line(frame.line)));
  } catch (const InputError&) {
    return {};
  }
}

/// The object of a race is in its title.
std::string actionOf(const RunEventRow& event, const RunErrorRow& error) {
  const bool isTitled = event.role == Role::Event && (error.kind == "data-race" || error.kind == "memory");
  return event.object.empty() || isTitled ? event.text : fmt::format("{} ({})", event.text, event.object);
}

EventRow rowOf(const RunEventRow& event, const RunErrorRow& error) {
  EventRow row{.thread = event.thread, .threadName = threadOf(event), .text = actionOf(event, error)};
  if (const RunFrameRow* place = event.place()) {
    row.file = place->file;
    row.line = place->line;
    row.column = place->column;
    row.source = sourceOf(*place);
  }
  for (const RunFrameRow& frame : event.stack)
    row.stack.push_back({frame.function.empty() ? frame.where : frame.function, frame.file, frame.line});
  return row;
}

std::vector<EventRow> rowsOf(const RunErrorRow& error, std::initializer_list<Role> roles) {
  std::vector<EventRow> rows;
  for (const RunEventRow& event : error.events) {
    if (std::ranges::count(roles, event.role) != 0) rows.push_back(rowOf(event, error));
  }
  return rows;
}

/// The user's frames. Of the others, only the call that the user's code made.
std::string framesText(const RunEventRow& event) {
  constexpr std::size_t mostFrames = 12;
  constexpr std::size_t mostName = 90;
  const bool hasUsers = std::ranges::any_of(event.stack, &RunFrameRow::isUsers);
  std::string text;
  std::size_t shown = 0;
  for (const RunFrameRow& frame : event.stack) {
    if (hasUsers && !frame.isUsers && &frame + 1 != event.place()) continue;
    if (++shown > mostFrames) return text + "      and more; --format json has all\n";
    text += fmt::format("      {} {} ({})\n", shown == 1 ? "in" : "from",
                        frame.function.empty() ? "?" : printable(frame.function, mostName),
                        printable(frame.where));
  }
  return text;
}

std::string eventsText(const RunErrorRow& error) {
  std::string text;
  std::string deviations;
  for (const RunEventRow& event : error.events) {
    const std::string place = event.place() == nullptr ? "" : event.place()->where;
    const std::string action = printable(toUtf8(threadOf(event) + ": " + actionOf(event, error)));
    if (event.role > Role::Creation) {
      deviations += fmt::format("    {}: {}\n", printable(place), action);
      continue;
    }
    text += fmt::format("  {}{}{}\n", printable(place), place.empty() ? "" : ": ", action);
    if (event.role != Role::Event || event.place() == nullptr) continue;
    constexpr std::size_t mostSource = 160;
    if (const std::string source = sourceOf(*event.place()); !source.empty())
      text += "      " + printable(source, mostSource) + '\n';
    text += framesText(event);
  }
  return text +
         (deviations.empty() ? "" : "  The last stale reads and spurious events before it:\n" + deviations);
}

std::string nativeErrorText(const RunReport& report, const RunErrorRow& error, const Palette& paint) {
  std::string text = fmt::format("\n{} {}\n{}", paint(Tone::Bad, "error:"), printable(toUtf8(error.message)),
                                 eventsText(error));
  const bool isOwnFailure = error.kind == "status" || error.kind == "crash" || error.kind == "timeout";
  if (isOwnFailure && !error.output.empty()) {
    text += "  Its output ends:\n";
    std::istringstream lines(toUtf8(error.output));
    for (std::string line; std::getline(lines, line);) text += "    " + printable(line) + '\n';
  }
  text += fmt::format("  {} Replay: {}\n", frequencyText(report, error),
                      printable(toUtf8(replayOf(report, error))));
  if (error.dependsOnTiming)
    text +=
        "  A thread blocked or computed where the scheduler could not see it, so the replay may differ.\n";
  return text;
}

}  // namespace

std::string textOf(const RunReport& report, const Palette& paint) {
  std::string text = fmt::format("{} (model {})\n",
                                 paint(Tone::Strong, printable(toUtf8(commandText(report)))), report.model);
  text += report.runs == 0 ? "No run has ended."
          : report.errors.empty()
              ? paint(Tone::Open, fmt::format("No error in {}. Other schedules may have one.",
                                              counted(report.runs, "run")))
              : paint(Tone::Bad,
                      fmt::format("Failed: {} of {}, with {}.", grouped(report.failedRuns),
                                  counted(report.runs, "run"), counted(report.errors.size(), "error")));
  text += report.wasInterrupted ? "\nInterrupted before the last run.\n" : "\n";
  for (const auto& [line, runs] : report.suppressed)
    text += fmt::format("Suppressed by {}: errors in {}.\n", printable(line), counted(runs, "run"));
  const bool lacksLines = std::ranges::any_of(report.errors, [](const RunErrorRow& error) {
    return !error.events.empty() && std::ranges::none_of(error.events, [](const RunEventRow& event) {
      return event.place() != nullptr && event.place()->line != 0;
    });
  });
  if (lacksLines) text += "Compile with -g to see files and lines.\n";
  for (const RunErrorRow& error : report.errors) text += nativeErrorText(report, error, paint);
  return text;
}

std::string jsonLineOf(const RunReport& report) {
  Json json{{"schema", jsonSchema},
            {"command", report.command},
            {"model", report.model},
            {"runs", report.runs},
            {"failed", report.failedRuns},
            {"seed", report.firstSeed},
            {"interrupted", report.wasInterrupted},
            {"errors", Json::array()},
            {"suppressed", Json::array()}};
  for (const RunErrorRow& error : report.errors) {
    json["errors"].push_back({{"kind", error.kind},
                              {"message", error.message},
                              {"object", error.events.empty() || error.events.front().role != Role::Event
                                             ? ""
                                             : error.events.front().object},
                              {"events", jsonOf(rowsOf(error, {Role::Event}))},
                              {"origins", jsonOf(rowsOf(error, {Role::Allocation, Role::Creation}))},
                              {"stale_reads", jsonOf(rowsOf(error, {Role::StaleRead}))},
                              {"spurious", jsonOf(rowsOf(error, {Role::Spurious}))},
                              {"runs", error.runs},
                              {"rate", rateOf(error.runs, report)},
                              {"seed", error.seed},
                              {"strategy", error.strategy},
                              {"depends_on_timing", error.dependsOnTiming},
                              {"output", error.output}});
  }
  for (const auto& [line, runs] : report.suppressed)
    json["suppressed"].push_back({{"suppression", line}, {"runs", runs}});
  return lineOf(json);
}

std::string sarifOf(const RunReport& report, bool wasInterrupted) {
  std::vector<SarifFinding> findings;
  for (const RunErrorRow& error : report.errors) {
    SarifFinding finding{error.kind,
                         fmt::format("{}. {} Replay: {}", error.message, frequencyText(report, error),
                                     replayOf(report, error)),
                         rowsOf(error, {Role::Event, Role::Allocation}),
                         rowsOf(error, {Role::StaleRead, Role::Spurious})};
    // The events are listed with the latest first.
    const std::vector<EventRow> events = rowsOf(error, {Role::Event});
    finding.trace.insert(finding.trace.end(), events.rbegin(), events.rend());
    findings.push_back(std::move(finding));
  }
  return sarifOf(report.command.front(), findings, wasInterrupted);
}

}  // namespace fencepost
