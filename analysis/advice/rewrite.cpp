#include "analysis/advice/rewrite.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "analysis/advice/call_edits.hpp"
#include "analysis/advice/fences.hpp"

namespace fencepost {
namespace {

std::vector<std::string_view> linesIn(const std::optional<std::string>& text) {
  std::vector<std::string_view> lines;
  for (std::size_t start = 0; text && start <= text->size(); start += lines.back().size() + 1)
    lines.push_back(std::string_view(*text).substr(start, text->find('\n', start) - start));
  return lines;
}

/// A fence can simply go if it is a line of its own, and not the whole body of an `if` or a loop.
bool standsAlone(const SourceFile& file, Position position) {
  const std::string_view line = file.line(position.line);
  const std::string_view before = trimmed(std::string_view(file.text()).substr(0, file.offsetOf(position)));
  const std::string_view statement = trimmed(line);
  return !statement.empty() && statement.data() == line.data() + position.column - 1 &&
         statement.find(';') == statement.size() - 1 &&
         (before.ends_with(';') || before.ends_with('{') || before.ends_with('}')) &&
         !trimmed(file.line(position.line - 1)).ends_with('\\');
}

}  // namespace

Rewrite rewrite(const Program& program, const OrderSites& sites, const Assignment& orders) {
  const SourceFile& file = program.file();
  Rewrite result;
  for (std::uint32_t number = 1; number <= file.lineCount(); ++number)
    result.lines.emplace_back(file.line(number));
  std::vector<Edit> edits;
  std::vector<Edit> insertions;
  for (const SiteId id : sites.ids()) {
    const OrderSite& site = sites[id];
    if (orders[id] == site.original) continue;
    if (site.isAdded) {
      insertions.push_back(insertionOf(program, site.position, orders[id].order));
      continue;
    }
    const auto sharesPlace = [&](const OrderSite& other) {
      return other.position == site.position && !other.isAdded;
    };
    const bool editable = site.position.file == FileId(0) && std::ranges::count_if(sites, sharesPlace) == 1;
    const std::vector<Edit> own = editable ? editsFor(program, site, orders[id]) : std::vector<Edit>{};
    if (own.empty()) {
      result.manual.push_back(id);
    } else if (site.opcode == Opcode::Fence && orders[id].order == Order::Relaxed &&
               standsAlone(file, site.position)) {
      result.lines[site.position.line - 1].reset();
    } else {
      edits.insert(edits.end(), own.begin(), own.end());
    }
  }
  edits.insert(edits.end(), insertions.begin(), insertions.end());
  std::ranges::stable_sort(edits, std::greater{}, &Edit::offset);
  for (const Edit& edit : edits) {
    const Position position = file.positionAt(edit.offset);
    if (std::optional<std::string>& line = result.lines[position.line - 1])
      line->replace(position.column - 1, edit.length, edit.text);
    else if (edit.text.ends_with('\n'))
      line = edit.text.substr(0, edit.text.size() - 1);
  }
  return result;
}

std::string Rewrite::text(const SourceFile& original) const {
  std::string text;
  for (const std::optional<std::string>& line : lines) {
    if (line)
      text += fmt::format("{}{}", fmt::join(linesIn(line), original.lineEnd()),
                          &line == &lines.back() ? "" : original.lineEnd());
  }
  return text;
}

std::string Rewrite::diff(const SourceFile& original) const {
  constexpr std::size_t context = 2;
  const auto old = [&](std::size_t index) { return original.line(static_cast<std::uint32_t>(index + 1)); };
  const auto changed = [&](std::size_t index) { return lines[index] != old(index); };
  // After a final line end, the last entry is not a line.
  const std::size_t count = lines.size() - (original.text().ends_with('\n') ? 1 : 0);
  const auto row = [&](char sign, std::size_t index, std::string_view content) {
    return fmt::format("{}{}{}", sign, content,
                       index + 1 == lines.size()      ? "\n\\ No newline at end of file\n"
                       : original.lineEnd() == "\r\n" ? "\r\n"
                                                      : "\n");
  };
  std::string text;
  std::size_t growth = 0;  // It wraps round if lines go.
  for (std::size_t next = 0; next < count; ++next) {
    if (!changed(next)) continue;
    const std::size_t first = next - std::min(next, context);
    std::size_t lastChange = next;
    for (; next < count && next <= lastChange + 2 * context; ++next)
      lastChange = changed(next) ? next : lastChange;
    const std::size_t end = std::min(lastChange + context + 1, count);
    std::string rows;
    std::size_t written = 0;
    for (std::size_t i = first; i < end; ++i) {
      const std::vector<std::string_view> own = linesIn(lines[i]);
      const bool stays = !own.empty() && own.back() == old(i);
      for (std::size_t added = 0; added + 1 < own.size(); ++added) rows += row('+', 0, own[added]);
      rows += row(stays ? ' ' : '-', i, old(i));
      if (!own.empty() && !stays) rows += row('+', i, own.back());
      written += own.size();
    }
    text += fmt::format("@@ -{},{} +{},{} @@\n{}", first + 1, end - first, first + 1 + growth, written, rows);
    growth += written - (end - first);
    next = lastChange;
  }
  return text.empty() ? text : fmt::format("--- {0}\n+++ {0}\n{1}", printable(original.path()), text);
}

}  // namespace fencepost
