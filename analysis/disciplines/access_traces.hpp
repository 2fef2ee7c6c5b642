#pragma once

#include <map>

#include "analysis/disciplines/grits.hpp"
#include "axiomatic/consistency_check.hpp"

namespace fencepost {

/// For each location that is only accessed plainly, how its accesses are ordered (sections 4.4 and A.2 of
/// the thesis). The trace of a location that races means nothing.
std::map<LocationId, AccessTrace> accessTraces(const Program& program, const Execution& execution,
                                               const ConsistencyCheck& check);

}  // namespace fencepost
