// What an execution shows of the threads that sleep on a condition variable or a futex, for reports.
//
// The library's model keeps them in one word, with a bit for each. A thread sets its own bit to sleep, and
// whoever wakes it clears that. A notification that loads 0 has found nobody.
#pragma once

#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

bool isOnWaiterSet(const Program& program, const Event& event);

/// Is it the update with which a thread joins a set of waiters?
bool startsSleep(const Program& program, const Event& event);

/// Is it a notification that finds no waiter?
bool findsNoWaiter(const Program& program, const Event& event);

/// The starts of the sleeps that the update `id` ends. None for any other event.
std::vector<EventId> sleepsEndedBy(const Program& program, const Execution& execution, EventId id);

/// The start of the sleep that `thread` is still in at the end of the execution, if there is one.
EventId unendedSleepOf(const Program& program, const Execution& execution, ThreadId thread);

}  // namespace fencepost
