#include "report/sarif.hpp"

#include <fmt/format.h>

#include "report/expectation.hpp"
#include "report/json.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 15> sarifRules{{
    {"data-race", "Two accesses conflict, and nothing orders them."},
    {"assertion", "An assertion fails, or the program ends abnormally."},
    {"deadlock", "Every unfinished thread waits."},
    {"hang", "A thread spins, and nothing will end that."},
    {"memory", "Memory is used outside its life or bounds, or before it is initialised."},
    {"undefined", "The program has other undefined behaviour."},
    {"condition", "The test's forall or ~exists clause is broken."},
    {"expectation", "The result is not the one that the file's comment expects."},
    {"incomplete", "The search is incomplete, so it may have missed an error."},
    {"caveat", "The verdict rests on a simplification."},
    {"refused", "The file could not be checked."},
    {"crash", "A run ends with a signal."},
    {"status", "A run ends with a status other than 0."},
    {"timeout", "A run does not end in time."},
    {"limit", "A run is too large to be checked."},
}};

std::string uriOf(std::string_view path) {
  std::string uri = path.starts_with('/') ? "file://" : "";
  for (const char c : path) {
    const auto byte = static_cast<unsigned char>(c);
    const bool isSafe = byte < 0x80 && (std::isalnum(byte) != 0 ||
                                        std::string_view("/-._~").find(c) != std::string_view::npos);
    uri += isSafe ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

/// Brackets would make a link, and braces a placeholder.
Json messageOf(std::string_view text) {
  std::string plain;
  for (const char c : text) {
    if (c == '[' || c == ']' || c == '\\') plain += '\\';
    plain.append(c == '{' || c == '}' ? 2 : 1, c);
  }
  return {{"text", plain}};
}

Json locationAt(const std::string& file, std::uint32_t line, std::uint32_t column = 0) {
  Json place{{"artifactLocation", {{"uri", uriOf(file)}}}, {"region", {{"startLine", std::max(line, 1U)}}}};
  if (line != 0 && column != 0) place["region"]["startColumn"] = column;
  return {{"physicalLocation", place}};
}

Json locationOf(const std::string& home, const EventRow& event) {
  Json location = locationAt(event.file.empty() ? home : event.file, event.line, event.column);
  location["message"] =
      messageOf(fmt::format("{} {}{}{}", event.threadName, event.letter.empty() ? "" : event.letter + ": ",
                            event.text, event.readsFrom.empty() ? "" : ", from " + event.readsFrom));
  return location;
}

Json resultOf(std::string_view rule, std::string_view level, std::string_view text, Json location) {
  return {{"ruleId", rule},
          {"level", level},
          {"message", messageOf(text)},
          {"locations", Json::array({std::move(location)})}};
}

Json flowOf(const std::string& home, const std::vector<EventRow>& trace) {
  std::map<std::uint32_t, Json> threads;
  unsigned order = 0;
  for (const EventRow& event : trace) {
    threads[event.thread]["id"] = event.threadName;
    threads[event.thread]["locations"].push_back(
        {{"location", locationOf(home, event)}, {"executionOrder", ++order}});
  }
  Json flow;
  for (auto& [number, thread] : threads) flow["threadFlows"].push_back(std::move(thread));
  return flow;
}

Json resultOf(const std::string& home, const SarifFinding& shown, std::string_view level) {
  Json result = resultOf(shown.rule, level, shown.message,
                         shown.events.empty() ? locationAt(home, 0) : locationOf(home, shown.events.front()));
  for (std::size_t i = 0; i < shown.events.size(); ++i) {
    const EventRow& event = shown.events[i];
    if (i != 0)
      result["relatedLocations"].push_back(locationOf(home, event)),
          result["relatedLocations"].back()["id"] = i;
    Json stack{{"message", messageOf(event.threadName)}};
    for (const FrameRow& frame : event.stack) {
      Json location = locationAt(frame.file, frame.line);
      location["message"] = messageOf(frame.function);
      stack["frames"].push_back({{"location", location}, {"threadId", event.thread}});
    }
    if (!event.stack.empty()) result["stacks"].push_back(std::move(stack));
  }
  if (!shown.events.empty())
    result["codeFlows"] = Json::array({flowOf(home, shown.trace.empty() ? shown.events : shown.trace)});
  return result;
}

void addResults(const Report& report, Json& results) {
  const std::optional<Assessment> assessment = assess(report);
  const char* level = assessment && assessment->status == Status::Ok ? "note" : "error";
  for (const ErrorGroup& group : groupsOf(report.errors)) {
    const ErrorRow& first = report.errors[group.members.front()];
    const DiagnosisRow shown = first.shown();
    const std::string message = shown.message + (group.cause.empty() ? "" : ": " + group.cause) + ".";
    results.push_back(resultOf(report.file, {first.kind, message, shown.events, shown.trace}, level));
  }
  if (report.quantifier != Quantifier::Exists && !report.conditionHolds())
    results.push_back(
        resultOf("condition", level, report.condition + " is broken.", locationAt(report.file, 0)));
  if (assessment && assessment->status == Status::Failed)
    results.push_back(resultOf("expectation", "error", assessment->message, locationAt(report.file, 0)));
  for (const IncompleteRow& row : report.incomplete)
    results.push_back(resultOf("incomplete", "warning", "Incomplete: " + row.message + ".",
                               locationAt(row.file.empty() ? report.file : row.file, row.line)));
  for (const CaveatRow& caveat : report.caveats)
    results.push_back(resultOf("caveat", "note", "Caveat: " + caveat.message + ".",
                               locationAt(caveat.file.empty() ? report.file : caveat.file, caveat.line)));
}

std::string documentOf(const Json& results, bool ranToEnd) {
  Json driver{{"name", "fencepost"}, {"version", FENCEPOST_VERSION}};
  for (const auto& [id, text] : sarifRules)
    driver["rules"].push_back({{"id", id}, {"shortDescription", {{"text", text}}}});
  const Json run{{"tool", {{"driver", driver}}},
                 {"invocations", Json::array({{{"executionSuccessful", ranToEnd}}})},
                 {"columnKind", "unicodeCodePoints"},
                 {"results", results}};
  return lineOf(
      {{"$schema",
        "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"},
       {"version", "2.1.0"},
       {"runs", Json::array({run})}});
}

}  // namespace

std::string sarifOf(const std::vector<Report>& reports, const std::vector<Diagnostic>& refusals,
                    bool wasInterrupted) {
  Json results = Json::array();
  for (const Report& report : reports) addResults(report, results);
  for (const Diagnostic& refusal : refusals)
    results.push_back(resultOf("refused", "error", refusal.message,
                               locationAt(refusal.path, refusal.line, refusal.column)));
  return documentOf(results, refusals.empty() && !wasInterrupted);
}

std::string sarifOf(const std::string& program, const std::vector<SarifFinding>& findings,
                    bool wasInterrupted) {
  Json results = Json::array();
  for (const SarifFinding& finding : findings) results.push_back(resultOf(program, finding, "error"));
  return documentOf(results, !wasInterrupted);
}

}  // namespace fencepost
