#pragma once

#include "frontend/lowering/debug_info.hpp"

namespace fencepost::source {

/// Rewrites a function as Clang left it, before anything can simplify it. Debug records become tags,
/// parameters that are passed by value get their copy, and each of the other passes in this folder has its
/// turn. `unwinds` says whether the program keeps its landing pads.
void normalise(llvm::Function& function, DebugInfo& debug, bool unwinds);

}  // namespace fencepost::source
