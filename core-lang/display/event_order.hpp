// Which events of an execution are worth showing, and in what order to tell them.
#pragma once

#include <span>
#include <vector>

#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// The user's call into the standard library that `event` is a part of the workings of, if there is one.
LabelId libraryCallOf(const Program& program, const Event& event);

/// Leaves out starts, ends and initial writes. In a source program it also leaves out the workings of
/// the standard library, but for one event of each call that synchronises, and plain accesses that concern
/// one thread only. The events of `essential` always stay.
Table<EventId, bool> notableEvents(const Program& program, const Execution& execution,
                                   std::span<const EventId> essential);

/// The events of all threads, as an interleaving if the execution is one. Otherwise reads still follow
/// their writes, wherever `sb ∪ rf` allows.
std::vector<EventId> displayOrder(const Execution& execution);

/// The letters `a` to `z`, `aa` and so on for the events that are `shown`, in the order of their ids.
Table<EventId, std::string> eventLetters(const Table<EventId, bool>& shown);

}  // namespace fencepost
