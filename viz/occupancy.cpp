#include "viz/occupancy.hpp"

#include <algorithm>
#include <utility>

namespace fencepost {

Occupancy::Occupancy(const Rectangle& bounds)
    : origin_(bounds.topLeft()),
      columns_(std::lround(bounds.size.x / cellSize) + 1),
      rows_(std::lround(bounds.size.y / cellSize) + 1),
      cells_(static_cast<std::size_t>(columns_ * rows_)) {}

Occupancy::Cell Occupancy::at(Point point) const {
  const auto [column, row] = placeOf(point);
  return cellAt(column, row);
}

std::vector<std::size_t> Occupancy::indicesIn(const Rectangle& area) const {
  const auto [left, top] = placeOf(area.topLeft());
  const auto [right, bottom] = placeOf(area.bottomRight());
  std::vector<std::size_t> indices;
  for (long row = top; row <= bottom; ++row) {
    for (long column = left; column <= right; ++column) {
      if (has(column, row)) indices.push_back(indexOf(column, row));
    }
  }
  return indices;
}

void Occupancy::addBox(const Rectangle& area) {
  for (const std::size_t index : indicesIn(area)) cells_[index].nearBox = true;
}

void Occupancy::addText(const Rectangle& area) {
  for (const std::size_t index : indicesIn(area)) cells_[index].hasText = true;
}

// A line adds 1 each time that it enters a cell. Counts stop at their largest value, which only errs towards
// occupied.
void Occupancy::count(const Curve& curve, int change) {
  const auto changed = [&](int count, int most) {
    return static_cast<std::uint8_t>(count == most ? most : count + change);
  };
  std::pair<long, long> last{-1, -1};
  walkAlong(curve, cellSize / 2, [&](Point point) {
    const auto [column, row] = placeOf(point);
    if (std::exchange(last, {column, row}) == std::pair(column, row) || !has(column, row)) return true;
    Cell& own = cells_[indexOf(column, row)];
    own.lines = changed(own.lines, 63) & 63U;
    for (long y = row - 1; y <= row + 1; ++y) {
      for (long x = column - 1; x <= column + 1; ++x) {
        if (has(x, y)) cells_[indexOf(x, y)].linesNearby = changed(cells_[indexOf(x, y)].linesNearby, 255);
      }
    }
    return true;
  });
}

}  // namespace fencepost
