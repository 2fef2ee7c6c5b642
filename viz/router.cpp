#include "viz/router.hpp"

#include <algorithm>
#include <limits>

#include "viz/occupancy.hpp"

namespace fencepost {
namespace {

constexpr double stride = 2;
constexpr double clearance = 3;
// Costs are in points of length.
constexpr double perStrideNearLine = 6;
constexpr double perStrideNearOwnBox = 2;
constexpr double forbidden = 1e5;
constexpr double unreached = std::numeric_limits<double>::infinity();

struct LabelPlace {
  Point centre;
  double cost = unreached;
};

class Router {
 public:
  Router(Scene& scene, const Spacing& spacing, const Rectangle& bounds)
      : scene_(scene), spacing_(spacing), occupancy_(bounds) {
    for (const Box& box : scene.boxes) occupancy_.addBox(box.area.grown(clearance));
    for (const Heading& heading : scene.headings) occupancy_.addText(areaOf(heading).grown(clearance));
  }

  unsigned run() {
    std::vector<Arrow*> drawn;
    std::vector<Arrow*> optional;
    for (Arrow& arrow : scene_.arrows)
      (arrow.meanings.front().isOptional ? optional : drawn).push_back(&arrow);
    std::ranges::stable_sort(drawn, {}, [&](const Arrow* arrow) {
      return leastCostOf(RouteShape::Straight, scene_.boxes[arrow->from], scene_.boxes[arrow->to]) *
             (arrow->meanings.front().isStressed ? 0.5 : 1);
    });
    for (Arrow* arrow : drawn) route(*arrow, {});
    std::ranges::stable_sort(drawn, std::greater{},
                             [](const Arrow* arrow) { return arrow->text(false).size(); });
    unsigned failures = 0;
    for (Arrow* arrow : drawn) failures += label(*arrow) ? 0U : 1U;
    for (Arrow* arrow : optional) route(*arrow, {});
    for (Arrow& arrow : scene_.arrows) {
      if (!arrow.meanings.back().isOptional) continue;
      const Point size = labelSizeOf(arrow.text(true));
      arrow.optionalLabel = placeFor(size, arrow.curve).centre;
      occupancy_.addText({arrow.optionalLabel, size});
    }
    return failures;
  }

 private:
  /// Stops counting at `limit`.
  double obstructionOf(const Arrow& arrow, const Curve& curve, double limit) const {
    const Rectangle& from = scene_.boxes[arrow.from].area;
    const Rectangle& to = scene_.boxes[arrow.to].area;
    const auto skirts = [](const Rectangle& area, Point point) {
      return area.grown(clearance + Occupancy::cellSize).contains(point) && !area.grown(-0.5).contains(point);
    };
    double cost = 0;
    walkAlong(curve, stride, [&](Point point) {
      const Occupancy::Cell cell = occupancy_.at(point);
      if (cell.hasText) cost += forbidden;
      if (cell.nearBox) cost += skirts(from, point) || skirts(to, point) ? perStrideNearOwnBox : forbidden;
      if (cell.linesNearby != 0) cost += perStrideNearLine * (cell.nearBox ? 2 : 1);
      return cost < limit;
    });
    return cost;
  }

  double obstructionOf(const Rectangle& label, std::span<const Point> ownLine, double limit) const {
    double cost = 0;
    // A label that is close to another line could be taken for that one's.
    occupancy_.forEachIn(label, [&](Occupancy::Cell cell) {
      cost += cell.hasText || cell.nearBox || cell.lines != 0 ? forbidden : cell.linesNearby != 0 ? 1.5 : 0;
      return cost < limit;
    });
    const Rectangle padded = label.grown(1);
    const bool coversOwn =
        cost < limit && std::ranges::any_of(ownLine, [&](Point point) { return padded.contains(point); });
    // Two labels side by side read as one.
    const auto isNear = [&](const Rectangle& other) {
      return Rectangle{other.centre, other.size + label.size}.contains(label.centre);
    };
    const bool isCrowded = cost < limit && placed_.size() < 200 && std::ranges::any_of(placed_, isNear);
    return cost + (coversOwn ? forbidden : 0) + (isCrowded ? 10 : 0);
  }

  /// Beside the curve, and as near to its middle as there is room.
  LabelPlace placeFor(Point size, const Curve& curve) const {
    std::vector<Point> line;
    walkAlong(curve, stride, [&](Point point) { return line.push_back(point), true; });
    LabelPlace best;
    for (const double offset :
         {0.0, -0.07, 0.07, -0.14, 0.14, -0.21, 0.21, -0.28, 0.28, -0.35, 0.35, -0.41, 0.41}) {
      const double remoteness = 24 * std::abs(offset);
      if (remoteness >= best.cost) break;
      const auto i = static_cast<std::size_t>((0.5 + offset) * static_cast<double>(line.size() - 1));
      const Point tangent = (line[i + 1] - line[i]).unit();
      const Point normal{tangent.y, -tangent.x};
      const double distance = (std::abs(normal.x) * size.x + std::abs(normal.y) * size.y) / 2 + 2.5;
      for (const double side : {1.0, -1.0}) {
        const Point centre = line[i] + normal * (side * distance);
        const double cost = remoteness + obstructionOf({centre, size}, line, best.cost);
        if (cost < best.cost) best = {centre, cost};
      }
    }
    return best;
  }

  /// Takes the cheapest route, counting the cost of a label if there is one, and returns that cost.
  double route(Arrow& arrow, std::optional<Point> labelSize) {
    const Box& from = scene_.boxes[arrow.from];
    const Box& to = scene_.boxes[arrow.to];
    double least = unreached;
    const auto consider = [&](const Route& route) {
      double cost = route.cost + obstructionOf(arrow, route.curve, least - route.cost);
      const LabelPlace place =
          labelSize && cost < least ? placeFor(*labelSize, route.curve) : LabelPlace{{}, 0};
      if ((cost += place.cost) >= least) return;
      least = cost;
      arrow.curve = route.curve;
      arrow.label = place.centre;
    };
    for (const RouteShape shape : {RouteShape::Straight, RouteShape::Arc, RouteShape::Lanes}) {
      // Program order reads best as a straight line, whatever crosses it.
      if (leastCostOf(shape, from, to) >= least ||
          (from.column == to.column && least < forbidden && shape == RouteShape::Arc))
        break;
      for (const Route& each : routesBetween(shape, from, to, spacing_)) {
        if (each.cost >= least) break;
        consider(each);
      }
    }
    occupancy_.addLine(arrow.curve);
    return least;
  }

  /// False if the arrow or its label is in the way of something.
  bool label(Arrow& arrow) {
    constexpr double goodEnough = 12;
    const Point size = labelSizeOf(arrow.text(false));
    occupancy_.removeLine(arrow.curve);
    const LabelPlace place = placeFor(size, arrow.curve);
    double cost = place.cost + obstructionOf(arrow, arrow.curve, unreached);
    arrow.label = place.centre;
    place.cost < goodEnough&& cost < 4 * goodEnough ? occupancy_.addLine(arrow.curve)
                                                    : void(cost = route(arrow, size));
    occupancy_.addText({arrow.label, size});
    placed_.push_back({arrow.label, size + Point{22, 6}});
    return cost < forbidden;
  }

  Scene& scene_;
  const Spacing& spacing_;
  Occupancy occupancy_;
  std::vector<Rectangle> placed_;  ///< The labels, with room around them.
};

}  // namespace

Rectangle areaOf(const Heading& heading) {
  return {heading.centre, {type::widthOf(heading.text, type::headingSize), type::headingSize + 3}};
}

Point labelSizeOf(std::string_view text) {
  return {type::widthOf(text, type::arrowSize) + 2, type::arrowSize + 2};
}

unsigned routeArrows(Scene& scene, const Spacing& spacing, const Rectangle& bounds) {
  return Router(scene, spacing, bounds).run();
}

}  // namespace fencepost
