// Output. Unless it is kept or its result is used, all that is left of it is what it reads.
#pragma once

#include <llvm/IR/IRBuilder.h>

#include "frontend/compile.hpp"

namespace fencepost::source {

/// Does code outside the system's headers name something that prints?
bool prints(const llvm::Module& module);
/// Tells the runtime and the passes.
void setOutput(llvm::Module& module, Output output);
bool keepsOutput(const llvm::Module& module);

/// Replaces a call of `puts`, `fputs`, or `printf` or `fprintf` with a constant format, by reads of its
/// strings. Returns whether it did.
bool reduceToReads(llvm::CallBase& call);

/// Reads the string at `text`, but no more than `most` characters. The lowering drops this for a literal.
void emitStringRead(llvm::IRBuilder<>& builder, llvm::Value* text, llvm::Value* most = nullptr);

}  // namespace fencepost::source
