// Proves that loops which only compute or pause come to an end.
#pragma once

#include <llvm/ADT/SmallPtrSet.h>
#include <llvm/IR/Function.h>

namespace fencepost::source {

/// The branches that are sure to leave their innermost loop in the end, by LLVM's scalar evolution. It does
/// not assume forward progress.
llvm::SmallPtrSet<const llvm::Instruction*, 4> countedExitsOf(llvm::Function& function);

}  // namespace fencepost::source
