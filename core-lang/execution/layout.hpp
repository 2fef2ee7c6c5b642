// Accesses of different sizes to the same bytes.
//
// Locations should not overlap. When a search meets two that do, their edges go into
// `Assumptions::boundaries`, and it starts again, dividing wide plain accesses there. What still overlaps
// then is atomic: see mixed_sizes.hpp.
#pragma once

#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/assumptions.hpp"

namespace fencepost {

struct Extent {
  Address address;
  unsigned width = 1;

  bool overlaps(const Extent& other) const {
    // The ghost locations of two neighbours have nothing to do with each other.
    if (address.isGhost()) return address == other.address;
    return address < other.address + other.width && other.address < address + width;
  }
  auto operator<=>(const Extent&) const = default;
};

/// `access` overlaps the location `present`. Gives the edges of both, unless all are boundaries.
std::set<Value> missingBoundaries(const Assumptions& assumptions, Extent present, const Step& access);
/// Throws a `Refinement` with those, if there are any.
void requireBoundaries(const Assumptions& assumptions, Extent present, const Step& access);

/// The location that `access` touches, added to `execution` if it is new. May throw a `Refinement`.
LocationId locate(const Program& program, const Assumptions& assumptions, Execution& execution,
                  const Step& access);

}  // namespace fencepost
