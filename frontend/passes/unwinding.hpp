// Landing pads. Most programs can reach none, and lose them all.
#pragma once

#include "frontend/lowering/debug_info.hpp"

namespace fencepost::source {

/// Can an exception be caught, or `pthread_exit` have a handler or a destructor to run?
bool mayUnwind(const llvm::Module& module, DebugInfo& debug);

/// In a program that `unwinds`, makes each landing pad ask the runtime which handler matches. Otherwise drops
/// them.
void prepareLandingPads(llvm::Function& function, bool unwinds);

/// Drops the landing pads of the calls that are known not to throw, and notes whether `function` can.
void pruneLandingPads(llvm::Function& function);

}  // namespace fencepost::source
