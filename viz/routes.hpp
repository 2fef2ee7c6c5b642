// The ways that an arrow could take from one box of a grid to another. They take no heed of what is between.
#pragma once

#include "viz/scene.hpp"

namespace fencepost {

/// The free space of the grid.
struct Spacing {
  double gutter = 0;  ///< Between columns.
  double gap = 0;     ///< Between rows.
  double margin = 0;  ///< Beside the outer columns.
};

/// From the plainest to the one that can reach any box.
enum class RouteShape : std::uint8_t { Straight, Arc, Lanes };

struct Route {
  Curve curve;
  double cost = 0;  ///< Its length, and something for each bend and for ends that are off centre.
};

/// No route of that shape costs less.
double leastCostOf(RouteShape shape, const Box& from, const Box& to);

/// The cheapest first.
std::vector<Route> routesBetween(RouteShape shape, const Box& from, const Box& to, const Spacing& spacing);

}  // namespace fencepost
