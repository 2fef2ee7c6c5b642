// Chooses a route for each arrow, and a place for its label.
//
// A route never crosses a box, a heading or a label, and a label never covers anything, unless there is no
// other way. Among the rest it takes the shortest that meets the fewest other lines. The arrows are first
// routed without labels. Then each in turn gets its label, and a new route if its own has no room for that.
#pragma once

#include "viz/routes.hpp"

namespace fencepost {

Rectangle areaOf(const Heading& heading);
Point labelSizeOf(std::string_view text);

/// Keeps within `bounds`. Returns how many arrows that are not optional had to cross or cover something.
unsigned routeArrows(Scene& scene, const Spacing& spacing, const Rectangle& bounds);

}  // namespace fencepost
