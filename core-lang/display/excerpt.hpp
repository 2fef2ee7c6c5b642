#pragma once

#include "core-lang/execution/faults.hpp"

namespace fencepost {

/// Some events of an execution, as a smaller one with the same threads. Relations cost far less on it.
struct Excerpt {
  /// It also takes the writes and forks that the `wanted` events come from, and the initial writes.
  Excerpt(const Execution& whole, Table<EventId, bool> wanted);

  Execution execution;
  Table<EventId, EventId> inWhole;
  Table<EventId, EventId> ofWhole;  ///< None for an event that is left out.
};

/// The events from which `sb ∪ asw ∪ rf` leads to a site of `fault`.
Table<EventId, bool> pastOf(const Execution& execution, const Fault& fault);

/// The events through which threads are ordered: atomics that several use, fences, forks and joins.
Table<EventId, bool> orderingEvents(const Execution& execution);

}  // namespace fencepost
