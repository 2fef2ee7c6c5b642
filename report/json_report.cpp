#include "report/json_report.hpp"

#include <fmt/format.h>

#include "report/expectation.hpp"
#include "report/groups.hpp"
#include "report/json.hpp"

namespace fencepost {
namespace {

/// The line is JSON, but not a shard's result.
struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <class Number>
Number natural(const Json& json) {
  if (!json.is_number_unsigned() || json.get<std::uint64_t>() > std::numeric_limits<Number>::max())
    throw Malformed("a count is not a natural number");
  return json.get<Number>();
}

template <class Read>
auto listOf(const Json& json, Read read) {
  std::vector<decltype(read(json))> rows;
  for (const Json& item : json.get_ref<const Json::array_t&>()) rows.push_back(read(item));
  return rows;
}

std::string stringFrom(const Json& json) { return json.get<std::string>(); }

FrameRow frameFrom(const Json& json) {
  return {json.at("function"), json.at("file"), natural<std::uint32_t>(json.at("line"))};
}

EventRow eventFrom(const Json& json) {
  return {json.at("id"),
          natural<std::uint32_t>(json.at("thread")),
          json.at("thread_name"),
          json.at("file"),
          natural<std::uint32_t>(json.at("line")),
          natural<std::uint32_t>(json.at("column")),
          json.at("event"),
          json.at("reads_from"),
          json.at("source"),
          listOf(json.value("stack", Json::array()), frameFrom)};
}

DiagnosisRow diagnosisFrom(const Json& json) {
  return {json.at("message"),
          json.at("cause"),
          listOf(json.at("changes"), stringFrom),
          natural<std::uint64_t>(json.at("whole_repair")),
          listOf(json.at("events"), eventFrom),
          listOf(json.at("trace"), eventFrom),
          listOf(json.at("earlier_races"), stringFrom),
          json.value("root", "")};
}

OutputRow outputFrom(const Json& json) { return {json.at("text"), json.at("interleaving")}; }

Json groupJson(const Report& report, const ErrorGroup& group) {
  const ErrorRow& first = report.errors[group.members.front()];
  const DiagnosisRow shown = first.shown();
  return {{"kind", first.kind},
          {"message", shown.message},
          {"errors", group.members},
          {"cause", group.cause.empty() ? Json() : Json(group.cause)},
          {"changes", group.changes},
          {"repairs", group.isRepaired},
          {"events", jsonOf(shown.events)},
          {"trace", jsonOf(shown.trace)}};
}

ErrorRow errorFrom(const Json& json) {
  return {json.at("kind"),
          json.at("message"),
          json.at("location").is_null() ? "" : stringFrom(json.at("location")),
          listOf(json.at("events"), eventFrom),
          listOf(json.at("trace"), eventFrom),
          natural<std::uint64_t>(json.at("trace_omits")),
          listOf(json.at("key"), natural<std::uint64_t>),
          listOf(json.at("path"), natural<std::uint32_t>),
          json.contains("diagnosis") ? std::optional(diagnosisFrom(json.at("diagnosis"))) : std::nullopt,
          json.value("note", "")};
}

IncompleteRow gapFrom(const Json& json) {
  return {json.at("reason"), json.at("file"), natural<std::uint32_t>(json.at("line")), json.at("message")};
}

CaveatRow caveatFrom(const Json& json) {
  return {json.at("kind"), json.at("file"), natural<std::uint32_t>(json.at("line")), json.at("message")};
}

ShownValue valueFrom(const Json& json) {
  if (json.is_string()) return stringFrom(json);
  if (!json.is_number_integer()) throw Malformed("a value is neither an integer nor a name");
  if (json.is_number_unsigned() && json.get<std::uint64_t>() >> 63U != 0) return json.get<std::uint64_t>();
  return json.get<std::int64_t>();
}

Quantifier quantifierOf(std::string_view condition) {
  if (condition.starts_with("exists")) return Quantifier::Exists;
  return condition.starts_with("~exists") ? Quantifier::NotExists : Quantifier::Forall;
}

Report reportFrom(const Json& json) {
  if (json.at("schema") != jsonSchema) throw Malformed("it has another schema, from a later release");
  if (json.contains("error")) throw Malformed("that run could not check its file");
  if (!json.contains("shard")) throw Malformed("it comes from a run without --shard");
  Report report{.file = json.at("file"), .name = json.at("name"), .model = json.at("model")};
  report.condition = json.at("condition").is_null() ? "" : stringFrom(json.at("condition"));
  report.quantifier = quantifierOf(report.condition);
  report.names = listOf(json.at("names"), stringFrom);
  report.states = listOf(json.at("states"), [&](const Json& state) {
    StateRow row{
        {}, natural<std::uint64_t>(state.at("executions")), state.at("satisfies"), state.at("interleaving")};
    for (const std::string& name : report.names) row.values.push_back(valueFrom(state.at("values").at(name)));
    return row;
  });
  if (report.executions() != natural<std::uint64_t>(json.at("executions")))
    throw Malformed("its counts do not add up");
  report.reduced = json.value("reduced", false);
  if (json.contains("merged_states")) report.mergedStates = natural<std::uint64_t>(json.at("merged_states"));
  report.errors = listOf(json.at("errors"), errorFrom);
  if (json.contains("outputs")) report.outputs = {listOf(json.at("outputs"), outputFrom), ""};
  if (json.contains("outputs_skipped")) report.outputs = {{}, json.at("outputs_skipped")};
  report.coverage = json.value("coverage", "");
  report.incomplete = listOf(json.at("incomplete"), gapFrom);
  if (json.contains("caveats")) report.caveats = listOf(json.at("caveats"), caveatFrom);
  for (const Json& entry : json.value("accepted_races", Json::array())) {
    const std::vector<std::string> variables = listOf(entry.at("variables"), stringFrom);
    report.accepted.push_back({entry.at("where"), {variables.begin(), variables.end()}});
  }
  report.warnings = listOf(json.at("warnings"), stringFrom);
  if (json.contains("expectation")) report.expectation = stringFrom(json.at("expectation").at("text"));
  const Json& shard = json.at("shard");
  report.shard = {{natural<std::uint32_t>(shard.at("index")) - 1, natural<std::uint32_t>(shard.at("count"))},
                  shard.at("fingerprint")};
  if (report.shard->shard.index >= report.shard->shard.count)
    throw Malformed("its shard number is out of range");
  return report;
}

/// A result ends with the first line at whose end all its brackets are closed.
std::size_t lengthOfResult(std::string_view text) {
  long depth = 0;
  bool inString = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\n' && (depth <= 0 || inString)) return i + 1;
    if (inString && c == '\\') ++i;
    if (c == '"') inString = !inString;
    if (!inString) depth += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
  }
  return text.size();
}

}  // namespace

std::string jsonLineOf(const Report& report) {
  Json json{{"schema", jsonSchema}, {"file", report.file}, {"name", report.name}, {"model", report.model}};
  addCompleteness(json, report.incomplete);
  if (!report.coverage.empty()) json["coverage"] = report.coverage;
  json["executions"] = report.executions();
  json["reduced"] = report.reduced;
  if (report.mergedStates != 0) json["merged_states"] = report.mergedStates;
  json["condition"] = report.condition.empty() ? Json() : Json(report.condition);
  json["observation"] = report.observation();
  if (!report.flags.empty()) json["flags"] = report.flags;
  if (!report.undefinedBy.empty()) json["undefined_by"] = report.undefinedBy;
  if (!report.looksForRaces) json["races_checked"] = false;
  if (!report.processor.empty()) json["processor"] = report.processor;
  json["names"] = report.names;
  Json states = Json::array();
  for (const StateRow& state : report.states) {
    states.push_back({{"values", valuesJson(report.names, state.values)},
                      {"executions", state.executions},
                      {"satisfies", state.satisfies},
                      {"interleaving", state.byInterleaving}});
  }
  json["states"] = std::move(states);
  json["errors"] = jsonOf(report.errors);
  json["groups"] = Json::array();
  for (const ErrorGroup& group : groupsOf(report.errors)) json["groups"].push_back(groupJson(report, group));
  if (report.outputs && report.outputs->skipped.empty()) json["outputs"] = jsonOf(report.outputs->texts);
  if (report.outputs && !report.outputs->skipped.empty()) json["outputs_skipped"] = report.outputs->skipped;
  json["caveats"] = jsonOf(report.caveats);
  for (const auto& [where, variables] : report.accepted)
    json["accepted_races"].push_back({{"where", where}, {"variables", variables}});
  json["warnings"] = report.allWarnings();
  if (const std::optional<Assessment> assessment = assess(report)) {
    json["expectation"] = {{"text", report.expectation.value_or("")},
                           {"met", assessment->status == Status::Ok},
                           {"message", assessment->message}};
  }
  if (report.explanation)
    json["explanation"] = {{"summary", report.explanation->summary},
                           {"cycles", jsonOf(report.explanation->cycles)}};
  if (report.shard) {
    json["shard"] = {{"index", report.shard->shard.index + 1},
                     {"count", report.shard->shard.count},
                     {"fingerprint", report.shard->fingerprint}};
    for (std::size_t i = 0; i < report.errors.size(); ++i) {
      json["errors"][i]["key"] = report.errors[i].key;
      json["errors"][i]["path"] = report.errors[i].path;
      if (const std::optional<DiagnosisRow>& diagnosis = report.errors[i].diagnosis)
        json["errors"][i]["diagnosis"] = jsonOf(*diagnosis);
    }
  }
  return lineOf(json);
}

std::string refusalJson(const Diagnostic& diagnostic) {
  return lineOf(
      {{"schema", jsonSchema},
       {"file", diagnostic.path},
       {"complete", false},
       {"error",
        {{"message", diagnostic.message}, {"line", diagnostic.line}, {"column", diagnostic.column}}}});
}

std::vector<Report> readShardReports(const std::string& path, std::string_view text) {
  constexpr int deepest = 16;
  const auto shallow = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > deepest) throw Malformed("it is nested too deeply");
    return true;
  };
  std::vector<Report> reports;
  for (std::size_t next = 1; !text.empty();) {
    const std::string_view line = text.substr(0, lengthOfResult(text));
    text.remove_prefix(line.size());
    const std::size_t number =
        std::exchange(next, next + static_cast<std::size_t>(std::ranges::count(line, '\n')));
    const auto refusal = [&](std::string_view why) {
      return InputError(fmt::format("{}:{}", path, number),
                        fmt::format("this is not the result of a shard: {}", printable(why, 200)));
    };
    try {
      if (!trimmed(line).empty()) reports.push_back(reportFrom(Json::parse(line, shallow)));
    } catch (const Json::exception& error) {
      const std::string_view what = error.what();
      throw refusal(what.substr(what.find(' ') + 1));
    } catch (const Malformed& error) {
      throw refusal(error.what());
    }
  }
  if (reports.empty()) throw InputError(path, "the file holds no result");
  return reports;
}

}  // namespace fencepost
