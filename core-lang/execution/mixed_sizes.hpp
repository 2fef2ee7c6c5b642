// Locations that overlap, because one of them is atomic and cannot be divided: see layout.hpp.
//
// That is modelled while `hb` orders each two accesses of which one writes, as when storage is used again for
// another type. A read then takes the value of its source, with the bytes of any later write laid over it.
#pragma once

#include "core-lang/execution/faults.hpp"
#include "core-lang/execution/layout.hpp"

namespace fencepost {

/// `value`, which is held at `place`, after `written` is stored at `other`.
Value overlaid(const Program& program, Extent place, Value value, Extent other, Value written);

/// Appends the races between overlapping locations. If two such accesses are both atomic, it throws
/// a `Refinement` for thread/steps/lanes.hpp.
void findMixedRaces(const Program& program, const Execution& execution, const HappensBefore& hb,
                    std::vector<Fault>& faults);

}  // namespace fencepost
