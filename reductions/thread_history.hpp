#pragma once

#include "reductions/bounded_retries.hpp"
#include "reductions/effects.hpp"
#include "reductions/iterations.hpp"
#include "reductions/repeated_timeouts.hpp"
#include "reductions/spurious_wake_ups.hpp"

namespace fencepost {

/// What the reductions remember of one thread's past. The plain interpreter never sees it.
template <class Domain>
struct ThreadHistory {
  Activity activity;
  Effects<Domain> effects;
  Iterations<Domain> iterations;
  RetryIteration<Domain> retry;
  LastTimedWait timedWait;
  SpuriousWakeUp<Domain> wakeUp;
};

}  // namespace fencepost
