#pragma once

#include "explorer/search.hpp"

namespace fencepost::dpor {

/// Visits each consistent execution in which `sb ∪ asw ∪ rf` is acyclic, once.
///
/// A busy worker hands part of its tree to oneTBB whenever a core has none. A part is named by the path to
/// it, which its new worker replays, so that workers share no graph.
Result explore(const Program& program, const SearchOptions& options);

}  // namespace fencepost::dpor
