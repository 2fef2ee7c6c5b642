#include "core-lang/execution/layout.hpp"

#include <algorithm>

namespace fencepost {

LocationId locate(const Program& program, Execution& execution, const Step& access) {
  const Extent wanted{access.address, access.width};
  const auto extentOf = [](const Location& location) { return Extent{location.address, location.width}; };
  const auto found = std::ranges::find(execution.locations, wanted, extentOf);
  if (found != execution.locations.end())
    return LocationId(static_cast<std::size_t>(found - execution.locations.begin()));
  for (const Location& location : execution.locations) {
    if (extentOf(location).overlaps(wanted)) Overlap::report(program, extentOf(location), access);
  }
  return execution.addLocation(program, access.address, access.width);
}

void Overlap::report(const Program& program, Extent present, const Step& access) {
  for (const Extent& extent : {present, Extent{access.address, access.width}}) {
    const Value key = extent.address.layoutKey();
    if (!program.boundaries.contains(key) || !program.boundaries.contains(key + extent.width))
      throw Overlap(present, access);
  }
}

void Overlap::teach(Program& program) const {
  for (const Extent& extent : {earlier, later})
    program.boundaries.insert({extent.address.layoutKey(), extent.address.layoutKey() + extent.width});
}

}  // namespace fencepost
