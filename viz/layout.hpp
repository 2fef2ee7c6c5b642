#pragma once

#include "viz/scene.hpp"

namespace fencepost {

/// The width, in points, that a picture of a test with up to `mostNarrowColumns` threads keeps within.
inline constexpr double figureWidth = 640;
inline constexpr std::size_t mostNarrowColumns = 4;

/// Gives coordinates to a scene whose boxes have rows and columns.
void layOut(Scene& scene);

}  // namespace fencepost
