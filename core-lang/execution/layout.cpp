#include "core-lang/execution/layout.hpp"

#include <algorithm>
#include <array>

namespace fencepost {

LocationId locate(const Program& program, const Assumptions& assumptions, Execution& execution,
                  const Step& access) {
  const Extent wanted{access.address, access.width};
  const auto extentOf = [](const Location& location) { return Extent{location.address, location.width}; };
  const auto found = std::ranges::find(execution.locations, wanted, extentOf);
  if (found != execution.locations.end())
    return LocationId(static_cast<std::size_t>(found - execution.locations.begin()));
  for (const Location& location : execution.locations) {
    if (extentOf(location).overlaps(wanted)) requireBoundaries(assumptions, extentOf(location), access);
  }
  return execution.addLocation(program, access.address, access.width);
}

std::set<Value> missingBoundaries(const Assumptions& assumptions, Extent present, const Step& access) {
  const Value first = present.address.layoutKey();
  const Value second = access.address.layoutKey();
  const std::array edges{first, first + present.width, second, second + access.width};
  if (std::ranges::all_of(edges, [&](Value edge) { return assumptions.boundaries.contains(edge); }))
    return {};
  return {edges.begin(), edges.end()};
}

void requireBoundaries(const Assumptions& assumptions, Extent present, const Step& access) {
  if (std::set<Value> edges = missingBoundaries(assumptions, present, access); !edges.empty())
    throw Refinement({.boundaries = std::move(edges)});
}

}  // namespace fencepost
