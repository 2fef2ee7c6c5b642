// Points, rectangles and curves, in points, with y growing downwards.
#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace fencepost {

struct Point {
  double x = 0;
  double y = 0;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(double factor) const { return {x * factor, y * factor}; }
  double dot(Point other) const { return x * other.x + y * other.y; }
  double length() const { return std::sqrt(dot(*this)); }
  Point unit() const { return *this * (1 / std::max(length(), 1e-6)); }
};

struct Rectangle {
  Point centre;
  Point size;

  Point topLeft() const { return centre - size * 0.5; }
  Point bottomRight() const { return centre + size * 0.5; }
  Rectangle grown(double margin) const { return {centre, size + Point{2 * margin, 2 * margin}}; }
  bool contains(Point point) const {
    return 2 * std::abs(point.x - centre.x) < size.x && 2 * std::abs(point.y - centre.y) < size.y;
  }
};

/// A start, then two control points and an end for each cubic Bézier piece.
using Curve = std::vector<Point>;

/// The line through `corners`, with each of them rounded.
Curve roundedLine(std::span<const Point> corners);

/// Without about the last `length` of it.
Curve shortened(Curve curve, double length);

/// An estimate that is never short by much.
double lengthOf(const Curve& curve);

/// Visits points that are about `step` apart, from the start to the end, until `visit` returns false.
template <class Visit>
void walkAlong(const Curve& curve, double step, Visit visit) {
  for (std::size_t i = 0; i + 3 < curve.size(); i += 3) {
    const double hull = (curve[i + 1] - curve[i]).length() + (curve[i + 2] - curve[i + 1]).length() +
                        (curve[i + 3] - curve[i + 2]).length();
    const int count = 1 + static_cast<int>(hull / step);
    for (int k = 0; k < count; ++k) {
      const double t = static_cast<double>(k) / count;
      const double u = 1 - t;
      if (!visit(curve[i] * (u * u * u) + curve[i + 1] * (3 * u * u * t) + curve[i + 2] * (3 * u * t * t) +
                 curve[i + 3] * (t * t * t)))
        return;
    }
  }
  visit(curve.back());
}

}  // namespace fencepost
