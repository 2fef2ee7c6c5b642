// The ends of blocks, and the end of `main`.
#pragma once

#include <llvm/IR/Function.h>

namespace fencepost::source {

/// Clang sends `break`, `continue` and `return` through the shared block that ends a scope's variables, and
/// then switches on where they were going. This gives each its own way out, so that a loop's exits stay
/// apart.
void separateExits(llvm::Function& function);

/// Makes a status other than 0 an error, and joins the forgotten pthreads before the first local dies.
void instrumentMain(llvm::Function& main);

}  // namespace fencepost::source
