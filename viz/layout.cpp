// Boxes stand on a grid, whose spaces start narrow and grow until every arrow and label has room.
#include "viz/layout.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "viz/router.hpp"

namespace fencepost {
namespace {

constexpr double headingHeight = 26;

std::vector<double> columnWidthsOf(const Scene& scene) {
  std::vector<double> widths;
  for (const Heading& heading : scene.headings) widths.push_back(std::max(areaOf(heading).size.x, 64.0));
  for (const Box& box : scene.boxes) {
    double& width = widths[static_cast<std::size_t>(box.column)];
    width = std::max(width, 1.03 * type::widthOf(box.label, type::labelSize) + 11);
    for (const std::string& line : box.source)
      width = std::max(width, type::widthOf(line, type::smallSize) + 12);
  }
  return widths;
}

Spacing firstSpacingOf(const Scene& scene, const std::vector<double>& widths) {
  if (scene.quotesSource) return {110, 42, 70};
  if (widths.size() < mostNarrowColumns) return {widths.size() < 3 ? 110.0 : 84.0, 40, 52};
  constexpr double margin = 12;
  const double room = figureWidth - 24 - 2 * margin - std::accumulate(widths.begin(), widths.end(), 0.0);
  return {std::clamp(room / static_cast<double>(widths.size() - 1), 54.0, 84.0), 42, margin};
}

/// Returns the space that arrows may use.
Rectangle placeBoxes(Scene& scene, const std::vector<double>& widths, const Spacing& spacing) {
  std::vector<double> xs;
  double right = -spacing.gutter;
  for (std::size_t i = 0; i < widths.size(); ++i) {
    right += spacing.gutter + widths[i];
    xs.push_back(right - widths[i] / 2);
    scene.headings[i].centre = {xs.back(), headingHeight / 3};
  }
  // A row without a box takes no room.
  std::map<int, Rectangle> rows;
  for (const Box& box : scene.boxes)
    rows[box.row].size.y = std::max(rows[box.row].size.y, 24 + 11 * static_cast<double>(box.source.size()));
  double bottom = headingHeight;
  for (auto& [number, row] : rows) {
    row.centre.y = bottom + row.size.y / 2;
    bottom += row.size.y + spacing.gap;
  }
  for (Box& box : scene.boxes) {
    const auto column = static_cast<std::size_t>(box.column);
    box.area = {{xs[column], rows[box.row].centre.y}, {widths[column], rows[box.row].size.y}};
  }
  return {{right / 2, bottom / 2}, {right + 2 * spacing.margin, bottom}};
}

/// Moves the scene so that it starts at the origin, and gives it its size.
void trim(Scene& scene) {
  Point least;
  Point most;
  const auto cover = [&](const Rectangle& area) {
    least = {std::min(least.x, area.topLeft().x), std::min(least.y, area.topLeft().y)};
    most = {std::max(most.x, area.bottomRight().x), std::max(most.y, area.bottomRight().y)};
  };
  for (const Heading& heading : scene.headings) cover(areaOf(heading));
  for (const Box& box : scene.boxes) cover(box.area.grown(2));
  for (const Arrow& arrow : scene.arrows) {
    walkAlong(arrow.curve, 6, [&](Point point) { return cover({point, {6, 6}}), true; });
    if (!arrow.meanings.front().isOptional) cover({arrow.label, labelSizeOf(arrow.text(false))});
    if (arrow.meanings.back().isOptional) cover({arrow.optionalLabel, labelSizeOf(arrow.text(true))});
  }
  for (Heading& heading : scene.headings) heading.centre = heading.centre - least;
  for (Box& box : scene.boxes) box.area.centre = box.area.centre - least;
  for (Arrow& arrow : scene.arrows) {
    for (Point& point : arrow.curve) point = point - least;
    arrow.label = arrow.label - least;
    arrow.optionalLabel = arrow.optionalLabel - least;
  }
  scene.size = most - least;
}

}  // namespace

void layOut(Scene& scene) {
  constexpr std::size_t mostArrowsToRetry = 300;
  constexpr unsigned mostRetries = 8;
  const std::vector<double> widths = columnWidthsOf(scene);
  Spacing spacing = firstSpacingOf(scene, widths);
  if (scene.arrows.size() > mostArrowsToRetry) spacing = {2 * spacing.gutter, 1.4 * spacing.gap, 110};
  for (unsigned retries = 0;; ++retries) {
    const unsigned failures = routeArrows(scene, spacing, placeBoxes(scene, widths, spacing));
    if (failures == 0 || retries == mostRetries || scene.arrows.size() > mostArrowsToRetry) break;
    // Height is cheaper than width.
    spacing.gap *= 1.15;
    if (retries > 0) spacing.gutter *= 1.15, spacing.margin += 14;
  }
  trim(scene);
}

}  // namespace fencepost
