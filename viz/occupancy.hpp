// What has been drawn so far, on a grid of small cells.
#pragma once

#include <cstdint>
#include <vector>

#include "viz/geometry.hpp"

namespace fencepost {

class Occupancy {
 public:
  static constexpr double cellSize = 3;

  struct Cell {
    bool nearBox : 1 = false;
    bool hasText : 1 = false;  ///< A heading or a label.
    std::uint8_t lines : 6 = 0;
    std::uint8_t linesNearby = 0;
  };

  explicit Occupancy(const Rectangle& bounds);

  /// All beyond the bounds counts as text, which nothing may cover.
  Cell at(Point point) const;

  void addBox(const Rectangle& area);
  void addText(const Rectangle& area);
  void addLine(const Curve& curve) { count(curve, 1); }
  void removeLine(const Curve& curve) { count(curve, -1); }

  /// Visits each cell that `area` touches, until `visit` returns false.
  template <class Visit>
  void forEachIn(const Rectangle& area, Visit visit) const {
    const auto [left, top] = placeOf(area.topLeft());
    const auto [right, bottom] = placeOf(area.bottomRight());
    for (long row = top; row <= bottom; ++row) {
      for (long column = left; column <= right; ++column) {
        if (!visit(cellAt(column, row))) return;
      }
    }
  }

 private:
  std::pair<long, long> placeOf(Point point) const {
    return {std::lround((point.x - origin_.x) / cellSize), std::lround((point.y - origin_.y) / cellSize)};
  }
  bool has(long column, long row) const {
    return column >= 0 && column < columns_ && row >= 0 && row < rows_;
  }
  std::size_t indexOf(long column, long row) const {
    return static_cast<std::size_t>(row * columns_ + column);
  }
  Cell cellAt(long column, long row) const {
    return has(column, row) ? cells_[indexOf(column, row)] : Cell{.hasText = true};
  }
  std::vector<std::size_t> indicesIn(const Rectangle& area) const;
  void count(const Curve& curve, int change);

  Point origin_;
  long columns_;
  long rows_;
  std::vector<Cell> cells_;
};

}  // namespace fencepost
