// The masks of indeterminate bits in registers, as calls of three made-up functions:
//
// - `unset(v)` is the mask of a value that was loaded, passed or returned.
// - `partly(v, mask)` is v, and a store or a return of it takes that mask along.
// - `determinate(mask)` is an error unless the mask is 0.
//
// Nearly all of them fold away as locals go into registers and calls are inlined.
#pragma once

#include <llvm/IR/IRBuilder.h>

namespace fencepost::source {

/// Null for a type that is not tracked: an aggregate, or one of over 64 bits.
llvm::IntegerType* maskTypeOf(llvm::Type* type);

llvm::Value* emitUnset(llvm::IRBuilder<>& builder, llvm::Value* value);
llvm::Value* emitPartly(llvm::IRBuilder<>& builder, llvm::Value* value, llvm::Value* mask);
void emitDeterminate(llvm::IRBuilder<>& builder, llvm::Value* mask);

// `value` as a call of that function, or null.
llvm::CallInst* asUnset(llvm::Value* value);
llvm::CallInst* asPartly(llvm::Value* value);
llvm::CallInst* asDeterminate(llvm::Value* value);

/// Simplifies or erases `instruction` if it calls one of the three. Returns whether anything changed.
bool foldMask(llvm::Instruction& instruction);

/// Gives the results of the calls that were not inlined the mask 0. Returns whether there were any.
bool dropMasksOfCalls(llvm::Function& function);

}  // namespace fencepost::source
