// SV-COMP's functions whose names begin with `__VERIFIER_atomic_`.
#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Puts the body of each between `__VERIFIER_atomic_begin` and `__VERIFIER_atomic_end`.
void encloseAtomicFunctions(llvm::Module& module);

}  // namespace fencepost::source
