#pragma once

#include "report/report.hpp"
#include "viz/page.hpp"

namespace fencepost {

/// The verdict in each built-in model, and for a test on each processor. `known` is the report of `search`.
std::vector<Page::Verdict> verdictsOf(const Program& program, SearchOptions search, const Report& known);

}  // namespace fencepost
