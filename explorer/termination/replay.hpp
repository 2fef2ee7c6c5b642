#pragma once

#include "explorer/termination/termination.hpp"

namespace fencepost::termination {

/// The state in which each thread ends `execution`, which was made under `settings`. Nothing if they do not
/// follow its events, as may happen where that was made with symbols.
std::optional<Table<ThreadId, StoppedThread>> finalThreadStates(const Program& program,
                                                                const ThreadSettings& settings,
                                                                const Execution& execution);

}  // namespace fencepost::termination
