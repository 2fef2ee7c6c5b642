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

Json jsonOf(Point point) { return {std::lround(point.x), std::lround(point.y)}; }

Json jsonOf(const Scene& scene) {
  Json json{{"caption", scene.caption},   {"size", jsonOf(scene.size)}, {"boxSize", jsonOf(scene.boxSize)},
            {"hasCycle", scene.hasCycle}, {"isSliced", scene.isSliced}, {"cause", scene.cause},
            {"quotes", Json::array()},    {"headings", Json::array()},  {"boxes", Json::array()},
            {"arrows", Json::array()}};
  for (const auto& [place, line] : scene.quotes) json["quotes"].push_back({{"place", place}, {"line", line}});
  for (const Heading& heading : scene.headings)
    json["headings"].push_back({{"text", heading.text}, {"at", jsonOf(heading.centre)}});
  for (const Box& box : scene.boxes) {
    json["boxes"].push_back({{"label", box.label},
                             {"source", box.source},
                             {"line", box.position.file == FileId(0) ? box.position.line : 0},
                             {"initial", box.initial},
                             {"faulty", box.faulty},
                             {"inCycle", box.inCycle},
                             {"at", jsonOf(box.centre)}});
  }
  for (const Arrow& arrow : scene.arrows) {
    Json curve = Json::array();
    for (const Point point : arrow.curve) curve.push_back(jsonOf(point));
    json["arrows"].push_back({{"kind", styleOf(arrow.kind).name},
                              {"text", arrow.text},
                              {"inCycle", arrow.inCycle},
                              {"curve", curve},
                              {"label", jsonOf(arrow.label)}});
  }
  return json;
}

Json jsonOf(const Program& program, const Page& page) {
  Json json{{"name", program.name},
            {"model", page.model},
            {"condition", program.condition.stated ? conditionText(program) : ""},
            {"source", program.file().text()},
            {"remarks", page.remarks},
            {"entries", Json::array()}};
  for (const Page::Verdict& verdict : page.verdicts)
    json["verdicts"].push_back({{"model", verdict.model}, {"text", verdict.text}, {"tone", verdict.tone}});
  for (std::size_t i = 0; i < arrowStyles.size(); ++i) {
    const auto kind = static_cast<ArrowKind>(i);
    if (kind == ArrowKind::Shown && !page.hasOwnRelations) continue;
    const ArrowStyle& style = styleOf(kind);
    json["relations"].push_back({{"name", style.name},
                                 {"meaning", style.meaning},
                                 {"line", style.line},
                                 {"on", kind == ArrowKind::Race || page.arrows.contains(kind)}});
  }
  for (const Page::Entry& entry : page.entries) {
    Json scenes = Json::array();
    for (const Scene& scene : entry.scenes) scenes.push_back(jsonOf(scene));
    json["entries"].push_back({{"label", entry.label},
                               {"note", entry.note},
                               {"count", entry.count},
                               {"isError", entry.isError},
                               {"isSought", entry.isSought},
                               {"scenes", scenes}});
  }
  return json;
}

}  // namespace

std::string htmlOf(const Program& program, const Page& page) {
  // Without a '<', no text of the user's can end the element that holds the data.
  std::string data;
  for (const char c : jsonOf(program, page).dump(-1, ' ', false, Json::error_handler_t::replace)) {
    data += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  }
  std::string html(embedded::pageHtml());
  const auto fill = [&](std::string_view marker, std::string_view text) {
    html.replace(html.find(marker), marker.size(), text);
  };
  fill("/* page.css */", embedded::pageCss());
  fill("/* page.js */", embedded::pageJs());
  fill("\"the report\"", data);
  return html;
}

}  // namespace fencepost
