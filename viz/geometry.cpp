#include "viz/geometry.hpp"

#include <algorithm>

namespace fencepost {

Curve roundedLine(std::span<const Point> corners) {
  constexpr double mostRadius = 22;
  Curve curve{corners.front()};
  const auto lineTo = [&](Point end) {
    const Point third = (end - curve.back()) * (1.0 / 3);
    if (third.length() > 0.01) curve.insert(curve.end(), {curve.back() + third, end - third, end});
  };
  for (std::size_t i = 1; i + 1 < corners.size(); ++i) {
    const Point in = corners[i] - corners[i - 1];
    const Point out = corners[i + 1] - corners[i];
    const double radius = std::min({mostRadius, in.length() / 2, out.length() / 2});
    lineTo(corners[i] - in.unit() * radius);
    curve.insert(curve.end(), {corners[i] - in.unit() * (radius / 3), corners[i] + out.unit() * (radius / 3),
                               corners[i] + out.unit() * radius});
  }
  lineTo(corners.back());
  return curve;
}

Curve shortened(Curve curve, double length) {
  const Point end = curve.back();
  while (curve.size() > 4 && (curve[curve.size() - 4] - end).length() <= length)
    curve.resize(curve.size() - 3);
  // De Casteljau's subdivision, at the last place that is far enough from the end.
  const std::span<Point> piece = std::span(curve).last(4);
  for (int hundredths = 99;; --hundredths) {
    const auto between = [&](Point a, Point b) { return a + (b - a) * (hundredths / 100.0); };
    const Point first = between(piece[0], piece[1]);
    const Point middle = between(piece[1], piece[2]);
    const Point second = between(first, middle);
    const Point cut = between(second, between(middle, between(piece[2], piece[3])));
    if ((cut - end).length() < length && hundredths > 10) continue;
    piece[1] = first, piece[2] = second, piece[3] = cut;
    return curve;
  }
}

double lengthOf(const Curve& curve) {
  double sum = 0;
  for (std::size_t i = 1; i < curve.size(); ++i) sum += (curve[i] - curve[i - 1]).length();
  for (std::size_t i = 3; i < curve.size(); i += 3) sum += (curve[i] - curve[i - 3]).length();
  return sum / 2;
}

}  // namespace fencepost
