// Vectors. The lowering only moves them, as it does integers of their size.
#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Does each computation on vectors element by element.
void scalariseVectors(llvm::Function& function);

}  // namespace fencepost::source
