#include "viz/routes.hpp"

#include <algorithm>

namespace fencepost {
namespace {

double surchargeOf(RouteShape shape) {
  return shape == RouteShape::Straight ? 0 : shape == RouteShape::Arc ? 22 : 40;
}

/// A place on the border of a box.
struct Port {
  Point at;
  Point outward;
  double cost = 0;
};

std::vector<Port> portsOn(const Box& box, Point outward) {
  const Point size = box.area.size;
  const Point middle = box.area.centre + Point{outward.x * size.x / 2, outward.y * size.y / 2};
  std::vector<Port> ports{{middle, outward, 0}};
  for (const double sign : {-1.0, 1.0}) {
    if (outward.x != 0) {
      ports.push_back({middle + Point{0, sign * 0.32 * size.y}, outward, 7});
    } else {
      for (const double share : {0.2, 0.4})
        ports.push_back({middle + Point{sign * share * size.x, 0}, outward, 30 * share});
    }
  }
  return ports;
}

std::vector<Port> portsOf(const Box& box) {
  std::vector<Port> all;
  for (const Point outward : {Point{0, 1}, {0, -1}, {1, 0}, {-1, 0}})
    std::ranges::copy(portsOn(box, outward), std::back_inserter(all));
  return all;
}

class RouteList {
 public:
  RouteList(RouteShape shape, const Spacing& spacing) : surcharge_(surchargeOf(shape)), spacing_(spacing) {}

  void addStraight(const Port& start, const Port& end) {
    const Point direction = (end.at - start.at).unit();
    if (direction.dot(start.outward) > 0.3 && direction.dot(end.outward) < -0.3)
      add(start, end, roundedLine(std::array{start.at, end.at}));
  }

  void addArcs(const Port& start, const Port& end) {
    const Point span = end.at - start.at;
    const auto addWith = [&](double reach, double arrival) {
      add(start, end, {start.at, start.at + start.outward * reach, end.at + end.outward * arrival, end.at});
    };
    if (start.outward.dot(end.outward) > 0) {
      const double step = span.dot(start.outward);
      for (const double bulge : {22.0, 36.0, 52.0})
        addWith(bulge + std::max(step, 0.0), bulge + std::max(-step, 0.0));
    } else if (span.dot(start.outward) > 12 && span.dot(end.outward) < -12) {
      for (const double share : {0.5, 0.85})
        addWith(share * span.dot(start.outward), -share * span.dot(end.outward));
    }
  }

  /// Up or down one gutter that lies beside both boxes.
  void addAlongGutter(const Box& from, const Box& to, double fromSide, double toSide) {
    for (const Port& start : portsOn(from, {fromSide, 0})) {
      for (const Port& end : portsOn(to, {toSide, 0})) {
        for (const double share : {0.2, 0.35, 0.5, 0.65, 0.8}) {
          const double x = start.at.x + fromSide * share * spacing_.gutter;
          add(start, end,
              roundedLine(std::array{start.at, Point{x, start.at.y}, Point{x, end.at.y}, end.at}));
        }
      }
    }
  }

  /// Through the gap above or below `from`, and then into `to` from there or by a gutter.
  void addAlongGap(const Box& from, const Box& to, bool isReversed) {
    const double across = from.column < to.column ? 1 : -1;
    for (const double down : {1.0, -1.0}) {
      if (down * (to.row - from.row) < 0) continue;
      for (const Port& start : portsOn(from, {0, down})) {
        if ((start.at.x - from.area.centre.x) * across <= 0) continue;
        for (const double share : {0.3, 0.5, 0.7})
          addFromLane(start, start.at.y + down * share * spacing_.gap, to, across, isReversed);
      }
    }
  }

  std::vector<Route> take() {
    std::ranges::stable_sort(routes_, {}, &Route::cost);
    return std::move(routes_);
  }

 private:
  void addFromLane(const Port& start, double y, const Box& to, double across, bool isReversed) {
    const auto addLine = [&](const Port& end, std::vector<Point> corners) {
      if (isReversed) std::ranges::reverse(corners);
      add(start, end, roundedLine(corners), corners.size() > 4 ? 45 : 0);
    };
    for (const Port& end : portsOn(to, {0, y < to.area.centre.y ? -1.0 : 1.0})) {
      if (std::abs(end.at.y - y) < 2 * spacing_.gap)
        addLine(end, {start.at, {start.at.x, y}, {end.at.x, y}, end.at});
    }
    for (const Port& end : portsOn(to, {-across, 0})) {
      for (const double share : {0.3, 0.5, 0.7}) {
        const double x = end.at.x - across * share * spacing_.gutter;
        addLine(end, {start.at, {start.at.x, y}, {x, y}, {x, end.at.y}, end.at});
      }
    }
  }

  void add(const Port& start, const Port& end, Curve curve, double forBends = 0) {
    const double cost = forBends + surcharge_ + start.cost + end.cost + lengthOf(curve);
    routes_.push_back({std::move(curve), cost});
  }

  double surcharge_;
  const Spacing& spacing_;
  std::vector<Route> routes_;
};

}  // namespace

double leastCostOf(RouteShape shape, const Box& from, const Box& to) {
  const Point apart = to.area.centre - from.area.centre;
  const Point covered = (to.area.size + from.area.size) * 0.5;
  return surchargeOf(shape) +
         Point{std::max(std::abs(apart.x) - covered.x, 0.0), std::max(std::abs(apart.y) - covered.y, 0.0)}
             .length();
}

std::vector<Route> routesBetween(RouteShape shape, const Box& from, const Box& to, const Spacing& spacing) {
  RouteList list(shape, spacing);
  if (shape != RouteShape::Lanes) {
    const std::vector<Port> ends = portsOf(to);
    for (const Port& start : portsOf(from)) {
      for (const Port& end : ends)
        shape == RouteShape::Straight ? list.addStraight(start, end) : list.addArcs(start, end);
    }
  } else if (from.column == to.column) {
    for (const double side : {-1.0, 1.0}) list.addAlongGutter(from, to, side, side);
  } else {
    if (const int columns = to.column - from.column; std::abs(columns) == 1)
      list.addAlongGutter(from, to, columns, -columns);
    list.addAlongGap(from, to, false);
    list.addAlongGap(to, from, true);
  }
  return list.take();
}

}  // namespace fencepost
