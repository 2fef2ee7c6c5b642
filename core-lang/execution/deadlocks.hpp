#pragma once

#include "core-lang/execution/faults.hpp"

namespace fencepost {

/// The deadlock or hang of an execution that can go no further, if each thread has ended, waits or spins, and
/// nothing would make one go on.
std::optional<Fault> findDeadlockOrLivelock(const Program& program, const Execution& execution,
                                            const HappensBefore& hb);

}  // namespace fencepost
