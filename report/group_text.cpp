// One bug of a source, on one screen.
#include <fmt/format.h>

#include "report/text.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostFramesShown = 6;
constexpr std::size_t mostRelatives = 4;
constexpr std::size_t mostSitesShown = 4;

std::string shortPlace(const std::string& file, std::uint32_t line, const std::string& home) {
  return file == home ? fmt::format("line {}", line)
                      : fmt::format("{}:{}", file.substr(file.rfind('/') + 1), line);
}

std::string stackText(const EventRow& event) {
  std::string text;
  for (std::size_t i = 0; i < event.stack.size(); ++i) {
    const FrameRow& frame = event.stack[i];
    if (i + 1 == mostFramesShown && i + 1 < event.stack.size()) text += ", ...";
    if (i + 1 >= mostFramesShown && i + 1 < event.stack.size()) continue;
    text += i == 0 ? "in " + frame.function
                   : fmt::format(", from {} ({})", frame.function,
                                 shortPlace(frame.file, frame.line, event.file));
  }
  return text.empty() ? "" : "      " + printable(text) + '\n';
}

/// The other members, once for each kind and place.
std::string relativesText(const Report& report, const ErrorGroup& group) {
  std::set<std::pair<std::string, std::string>> seen;
  std::vector<std::string> rows;
  for (const std::size_t member : group.members) {
    const ErrorRow& error = report.errors[member];
    if (!seen.emplace(error.kind, linesOf(error)).second || member == group.members.front()) continue;
    std::vector<std::string> places;
    for (const EventRow& event : error.events) {
      const std::string place = shortPlace(event.file, event.line, report.file);
      if (std::ranges::count(places, place) == 0) places.push_back(place);
    }
    rows.push_back(printable(fmt::format("{} ({})", error.message, fmt::join(places, ", "))));
  }
  if (rows.empty()) return "";
  if (rows.size() > mostRelatives + 1) {
    // Consequences come last, and say more than yet another race.
    const std::size_t hidden = rows.size() - mostRelatives;
    rows.erase(rows.begin() + 1, rows.begin() + 1 + static_cast<std::ptrdiff_t>(hidden));
    rows.push_back(fmt::format("and {} more; --format json lists all", hidden));
  }
  return fmt::format("  It also leads to:\n    {}\n", fmt::join(rows, "\n    "));
}

}  // namespace

std::string groupText(const Report& report, const ErrorGroup& group, const Palette& paint) {
  const ErrorRow& first = report.errors[group.members.front()];
  if (!first.diagnosis) return errorText(first, paint);
  const DiagnosisRow& shown = *first.diagnosis;
  std::string text = paint(Tone::Bad, "error: " + printable(shown.message)) + '\n';
  // The trace has a line for each of many waiting threads.
  for (const EventRow& event : std::span(shown.events).first(std::min(shown.events.size(), mostSitesShown)))
    text += siteText(event) + stackText(event);
  if (!group.cause.empty()) text += paint(Tone::Strong, "  Cause: " + printable(group.cause) + ".") + '\n';
  if (group.isRepaired)
    text += fmt::format("  With {}, the program is verified.\n",
                        group.changes.size() == 1 ? "that change" : "those changes");
  return text + "  The events that matter:\n" + traceText(shown.trace) + relativesText(report, group);
}

}  // namespace fencepost
