// Copies of memory. Copying indeterminate bits is no error, but the copy is indeterminate too: see masks.hpp.
#pragma once

#include <llvm/IR/IRBuilder.h>

namespace fencepost::source {

/// Marks the loads of a function, as Clang left it, that only move bytes: those of a structure that is passed
/// or returned, and of a byte that is just stored again.
void markCopies(llvm::Function& function, bool isUsers);

/// Turns `memcpy`, `memmove` and `memset` into accesses if they are short, or else into calls of the runtime.
/// One whose length is not known yet waits, unless this is the `lastChance`. Returns whether any changed.
bool expandBlockOperations(llvm::Function& function, bool lastChance);

}  // namespace fencepost::source
