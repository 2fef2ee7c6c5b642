// GNU C's addresses of labels, and jumps to them.
#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Gives each label a small number for its address, and turns each computed `goto` into a switch.
void numberLabels(llvm::Module& module);

}  // namespace fencepost::source
