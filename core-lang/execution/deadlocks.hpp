// What one execution shows of deadlocks and hangs.
#pragma once

#include "core-lang/execution/faults.hpp"

namespace fencepost {

/// For an execution that can go no further: its deadlock or hang, if each thread has ended, waits, spins or
/// was cut, and none has missed a write. That is certain if the spins only read, and is otherwise
/// `isSuspected`.
std::optional<Fault> findDeadlockOrHang(const Program& program, const Execution& execution,
                                        const HappensBefore& hb);

/// Has `main` ended the process, while other threads only wait or spin, and need not end?
bool leavesThreadsBehind(const Program& program, const Execution& execution);

}  // namespace fencepost
