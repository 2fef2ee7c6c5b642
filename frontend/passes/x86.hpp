// The x86 assembly with which libraries build their atomics: straight code of moves, arithmetic, locked
// updates and tests of flags.
//
// Each access gets the order that compilers implement with that instruction. A locked update and a load are
// seq_cst, and a store is release. Without a "memory" clobber the compiler may move other accesses across the
// statement, so all of them are relaxed.
#pragma once

#include <llvm/IR/IRBuilder.h>

namespace fencepost::source {

/// Replaces an `asm` statement, if all of it is understood.
void translateX86(llvm::CallInst& call);

llvm::Value* emitCycleCount(llvm::IRBuilder<>& builder);
/// The word at `offset` in the thread's control block.
llvm::Value* emitThreadPointer(llvm::IRBuilder<>& builder, llvm::Value* offset);

}  // namespace fencepost::source
