// What a thread is doing where it has stopped or blocked.
#pragma once

#include <string>

#include "core-lang/execution/faults.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// `line 29`, or `queue.h:29` in another file than the checked one.
std::string lineName(const Program& program, Position position);
/// The same for the user's line that `event` comes from.
std::string lineName(const Program& program, const Event& event);

struct Standing {
  std::string text;  ///< `waits for m`
  /// The thread that it waits for: an edge of the wait-for graph.
  ThreadId awaited;
  EventId lock;  ///< With which that thread took the mutex.
};

Standing standingOf(const Program& program, const Execution& execution, ThreadId thread);

/// `waits for m, which T1 has held since line 9`
std::string standingText(const Program& program, const Execution& execution, ThreadId thread);

/// ` (waits)`, for the event at which a thread of a deadlock or hang stands. Otherwise nothing.
std::string stuckSuffix(const Program& program, const Execution& execution, const Fault& fault,
                        const Fault::Site& site);

/// Is it an attempt on a reader-writer lock?
bool triesSharedLock(const Program& program, const Event& event);

/// The threads on the cycle of the wait-for graph that `thread` lies on or leads to, if there is one.
std::vector<ThreadId> waitCycleFrom(const Program& program, const Execution& execution, ThreadId thread);

}  // namespace fencepost
