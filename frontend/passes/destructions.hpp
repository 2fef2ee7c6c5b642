// An object's life ends with its destructor, even if its storage stays. That is a write of all its bytes,
// which leaves them destroyed: it races with any use that is not ordered before it, and a later read is an
// error. Where the storage ends at once too, that says it all, and no write is added.
#pragma once

#include "frontend/lowering/debug_info.hpp"

namespace fencepost::source {

/// For elements of containers, `optional`, `variant` and `make_shared`, for the user's explicit calls of
/// destructors, and for thread-local variables.
void markDestructions(llvm::Module& module, DebugInfo& debug);

/// For the locals and temporaries of coroutines, which lose their own ends when they move into the frame. It
/// must come before they are split.
void markEndsInCoroutines(llvm::Module& module);

}  // namespace fencepost::source
