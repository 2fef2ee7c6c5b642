// Tests of time. The main search lets either no time or eight days pass before each reading that is tested.
// That misses what happens only in between, so short searches then try other lengths. Each error that they
// find is real, and the caveat `time` stands for the lengths that are left.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// Adds to `result`, which has no error, those of the first length that gives one.
void exploreDelays(const Program& program, SearchOptions options, Result& result);

}  // namespace fencepost
