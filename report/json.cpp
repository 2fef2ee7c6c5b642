#include "report/json.hpp"

namespace fencepost {

Json jsonHead(const Program& program) {
  return {{"schema", jsonSchema}, {"file", program.file().path()}, {"name", program.name}};
}

std::string lineOf(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json valuesJson(const std::vector<std::string>& names, const std::vector<ShownValue>& values) {
  Json::object_t object;
  for (std::size_t i = 0; i < names.size(); ++i)
    object.emplace_back(names[i], std::visit([](const auto& held) { return Json(held); }, values[i]));
  return object;
}

Json jsonOf(const FrameRow& frame) {
  return {{"function", frame.function}, {"file", frame.file}, {"line", frame.line}};
}

Json jsonOf(const EventRow& event) {
  Json json{{"thread", event.thread},
            {"line", event.line},
            {"column", event.column},
            {"file", event.file},
            {"thread_name", event.threadName},
            {"id", event.letter},
            {"event", event.text},
            {"reads_from", event.readsFrom},
            {"source", event.source}};
  if (!event.stack.empty()) json["stack"] = jsonOf(event.stack);
  return json;
}

Json jsonOf(const DiagnosisRow& diagnosis) {
  return {{"message", diagnosis.message},
          {"cause", diagnosis.cause},
          {"changes", diagnosis.changes},
          {"whole_repair", diagnosis.wholeRepair},
          {"events", jsonOf(diagnosis.events)},
          {"trace", jsonOf(diagnosis.trace)},
          {"earlier_races", diagnosis.earlierRaces},
          {"root", diagnosis.root}};
}

Json jsonOf(const OutputRow& output) {
  return {{"text", output.text}, {"interleaving", output.byInterleaving}};
}

Json jsonOf(const ErrorRow& error) {
  Json json{
      {"kind", error.kind},           {"location", error.location.empty() ? Json() : Json(error.location)},
      {"message", error.message},     {"events", jsonOf(error.events)},
      {"trace", jsonOf(error.trace)}, {"trace_omits", error.omitted}};
  if (!error.note.empty()) json["note"] = error.note;
  return json;
}

Json jsonOf(const IncompleteRow& row) {
  return {{"reason", row.reason}, {"message", row.message}, {"file", row.file}, {"line", row.line}};
}

Json jsonOf(const CaveatRow& caveat) {
  return {{"kind", caveat.kind}, {"message", caveat.message}, {"file", caveat.file}, {"line", caveat.line}};
}

Json jsonOf(const CycleRow& cycle) {
  Json steps = Json::array();
  for (std::size_t i = 0; i < cycle.steps.size(); ++i) {
    steps.push_back({{"from", cycle.events[cycle.steps[i].first].letter},
                     {"relation", cycle.steps[i].relation},
                     {"to", cycle.events[cycle.steps[(i + 1) % cycle.steps.size()].first].letter}});
  }
  return {{"axiom", cycle.axiom}, {"state", cycle.state}, {"events", jsonOf(cycle.events)},
          {"edges", cycle.edges}, {"steps", steps},       {"reasons", cycle.reasons}};
}

void addCompleteness(Json& json, const std::vector<IncompleteRow>& incomplete) {
  json["complete"] = incomplete.empty();
  json["incomplete"] = jsonOf(incomplete);
}

}  // namespace fencepost
