#include "viz/page.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "core-lang/display/naming.hpp"

namespace fencepost {

namespace embedded {
std::string_view pageHtml();
std::string_view pageCss();
std::string_view pageJs();
}  // namespace embedded

namespace {

using Json = nlohmann::json;

Json jsonOf(Point point) { return {std::round(point.x * 2) / 2, std::round(point.y * 2) / 2}; }

Json pairsJson(const std::vector<std::pair<std::string, std::string>>& pairs) {
  Json list = Json::array();
  for (const auto& [first, second] : pairs) list.push_back(Json::array({first, second}));
  return list;
}

Json jsonOf(const Arrow& arrow) {
  Json json{{"label", jsonOf(arrow.label)},
            {"optionalLabel", jsonOf(arrow.optionalLabel)},
            {"from", arrow.from.get()},
            {"to", arrow.to.get()},
            {"isGround", arrow.isGround()}};
  for (const Point point : arrow.curve) json["curve"].push_back(jsonOf(point));
  for (const Arrow::Meaning& meaning : arrow.meanings) {
    json["meanings"].push_back({{"kind", styleOf(meaning.kind).name},
                                {"text", meaning.text},
                                {"isStressed", meaning.isStressed},
                                {"isOptional", meaning.isOptional}});
  }
  return json;
}

Json jsonOf(const Page::MachineStep& step) {
  Json json{{"box", step.box ? Json(step.box.get()) : Json()},
            {"text", step.text},
            {"clocks", pairsJson(step.clocks)},
            {"buffers", Json::array()}};
  for (const auto& [location, elements] : step.buffers) {
    Json& buffer = json["buffers"].emplace_back(Json{{"location", location}});
    for (const auto& [value, store, clock, loads, isRead, wasReadable] : elements) {
      buffer["elements"].push_back({{"value", value},
                                    {"store", store},
                                    {"clock", clock},
                                    {"loads", loads},
                                    {"isRead", isRead},
                                    {"wasReadable", wasReadable}});
    }
  }
  return json;
}

Json jsonOf(const Page::Picture& picture) {
  const Scene& scene = picture.scene;
  Json json{{"caption", scene.caption},
            {"size", jsonOf(scene.size)},
            {"stress", scene.stress},
            {"note", scene.note},
            {"cause", scene.cause},
            {"quotes", pairsJson(scene.quotes)},
            {"headings", Json::array()},
            {"boxes", Json::array()},
            {"arrows", Json::array()},
            {"machine", Json::array()},
            {"whyNoMachine", picture.whyNoMachine}};
  for (const Heading& heading : scene.headings)
    json["headings"].push_back({{"text", heading.text}, {"at", jsonOf(heading.centre)}});
  for (const Box& box : scene.boxes) {
    json["boxes"].push_back({{"label", box.label},
                             {"source", box.source},
                             {"hint", box.hint},
                             {"line", box.position.file == FileId(0) ? box.position.line : 0},
                             {"initial", box.initial},
                             {"faulty", box.faulty},
                             {"isStressed", box.isStressed},
                             {"at", jsonOf(box.area.centre)},
                             {"size", jsonOf(box.area.size)}});
  }
  for (const Arrow& arrow : scene.arrows) json["arrows"].push_back(jsonOf(arrow));
  for (const Page::MachineStep& step : picture.machine) json["machine"].push_back(jsonOf(step));
  return json;
}

/// Those that every model has, and the others where something is drawn with them.
ArrowKinds kindsOn(const Page& page) {
  ArrowKinds kinds;
  for (std::size_t i = 0; i < static_cast<std::size_t>(ArrowKind::Shown); ++i)
    kinds.insert(static_cast<ArrowKind>(i));
  for (const Page::Entry& entry : page.entries) {
    for (const Page::Picture& picture : entry.pictures) {
      for (const Arrow& arrow : picture.scene.arrows) {
        for (const Arrow::Meaning& meaning : arrow.meanings) kinds.insert(meaning.kind);
      }
    }
  }
  return kinds;
}

}  // namespace

std::string pageDataOf(const Program& program, const Page& page) {
  Json json{{"name", program.name},
            {"model", page.model},
            {"condition", program.condition.stated ? conditionText(program) : ""},
            {"source", program.file().text()},
            {"names", page.names},
            {"remarks", page.remarks},
            {"entries", Json::array()}};
  for (const Page::Verdict& verdict : page.verdicts)
    json["verdicts"].push_back({{"model", verdict.model}, {"text", verdict.text}, {"tone", verdict.tone}});
  for (const ArrowKind kind : kindsOn(page)) {
    const ArrowStyle& style = styleOf(kind);
    json["relations"].push_back({{"name", style.name},
                                 {"meaning", style.meaning},
                                 {"line", style.line},
                                 {"on", kind >= ArrowKind::Race || page.arrows.contains(kind)}});
  }
  for (const Page::Entry& entry : page.entries) {
    Json scenes = Json::array();
    for (const Page::Picture& picture : entry.pictures) scenes.push_back(jsonOf(picture));
    json["entries"].push_back({{"label", entry.label},
                               {"values", entry.values},
                               {"note", entry.note},
                               {"count", entry.count},
                               {"isError", entry.isError},
                               {"isSought", entry.isSought},
                               {"scenes", scenes}});
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string safeInScript(std::string_view json) {
  std::string safe;
  for (const char c : json) safe += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  return safe;
}

std::string htmlOf(std::string_view data, const PageAdditions& additions) {
  // One pass, so that nothing that is filled in can pass for a marker.
  std::string_view rest = embedded::pageHtml();
  std::string html;
  const auto fill = [&](std::string_view marker, std::string_view text) {
    html.append(rest.substr(0, rest.find(marker))).append(text);
    rest.remove_prefix(rest.find(marker) + marker.size());
  };
  fill("/* page.css */", embedded::pageCss());
  fill("<!-- styles -->", additions.styles);
  fill("<!-- editor -->", additions.editor);
  fill("\"the report\"", safeInScript(data));
  fill("/* page.js */", embedded::pageJs());
  fill("<!-- scripts -->", additions.scripts);
  return html.append(rest);
}

}  // namespace fencepost
