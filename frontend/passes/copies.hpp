// Copies of memory. Copying uninitialised bytes is no error, but the copy is uninitialised too.
//
// Two made-up functions carry that through registers. `uninitialised(v)` is the mask of the uninitialised
// bytes of a value that was loaded, passed or returned. `partly(v, mask)` is v, and a store of it writes that
// mask too.
#pragma once

#include <llvm/IR/IRBuilder.h>

namespace fencepost::source {

/// Marks the loads of a function, as Clang left it, that only move bytes: those of a structure that is passed
/// or returned, of a bit-field's neighbours, and of a byte that is just stored again.
void markCopies(llvm::Function& function, bool isUsers);

/// Turns `memcpy`, `memmove` and `memset` into accesses if they are short, or else into calls of the runtime.
/// One whose length is not known yet waits, unless this is the `lastChance`. Returns whether any changed.
bool expandBlockOperations(llvm::Function& function, bool lastChance);

/// `value` as a call of `uninitialised` or of `partly`, or null.
llvm::CallInst* asUninitialised(llvm::Value* value);
llvm::CallInst* asPartly(llvm::Value* value);

/// Simplifies or erases `instruction` if it calls one of the two. Returns whether it did.
bool foldCopy(llvm::Instruction& instruction);

}  // namespace fencepost::source
