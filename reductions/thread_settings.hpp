#pragma once

#include "core-lang/ir/assumptions.hpp"
#include "reductions/reduction.hpp"

namespace fencepost {

/// How the threads of one search are run.
struct ThreadSettings {
  /// How many times a loop whose exit depends on a shared read may go round.
  unsigned unroll;
  Reductions reductions;
  /// Never null, and must outlive the search.
  const Assumptions* assumptions;
};

}  // namespace fencepost
