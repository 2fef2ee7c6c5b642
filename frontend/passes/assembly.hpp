// Inline assembly, and the builtins that read the processor's registers.
#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Replaces what has a meaning here: hints, fences, scans of bits, and what x86.hpp covers. The rest stays,
/// and is refused.
void replaceAssembly(llvm::Module& module);

}  // namespace fencepost::source
