#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Has LLVM turn each coroutine into ordinary functions over a frame on the heap, as it does without
/// optimisation.
void splitCoroutines(llvm::Module& module);

}  // namespace fencepost::source
