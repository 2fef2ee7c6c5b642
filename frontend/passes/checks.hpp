// Makes undefined behaviour an explicit check, before any simplification can assume it away.
#pragma once

#include <llvm/IR/Instructions.h>

namespace fencepost::source {

/// Adds checks for divisions and shifts, and marks signed arithmetic, which then wraps.
void checkArithmetic(llvm::BinaryOperator& operation);

/// Turns the branches that Clang's `-fsanitize` flags add, and its switches over memory orders, into checks.
void checkBranches(llvm::Function& function);

/// Notes the overflow of a signed operation on constants, which is about to be folded.
void noteFoldedOverflow(llvm::Instruction& instruction);

}  // namespace fencepost::source
