// Inlines calls and puts locals in registers, without adding, removing or moving a shared access.
//
// Inlining gives library code the user's line, turns memory orders into constants, and lets a loop be seen
// whole. No general optimiser runs. While LLVM's scalar replacement and folding do, every access that is not
// provably to a confined local is volatile, which they must leave exactly as it is.
#pragma once

#include <map>
#include <set>

#include <llvm/IR/PassManager.h>

#include "frontend/lowering/debug_info.hpp"

namespace fencepost::source {

class Simplifier {
 public:
  /// `unwinds` says whether the program keeps its landing pads.
  Simplifier(DebugInfo& debug, bool unwinds);

  /// Does nothing for a function that it has seen.
  void simplify(llvm::Function& function);

 private:
  bool inlineCalls(llvm::Function& function);
  bool promoteLocals(llvm::Function& function);

  DebugInfo& debug_;
  bool unwinds_;
  llvm::FunctionAnalysisManager analyses_;
  /// False while a function is being simplified: a call of it is then recursion.
  std::map<const llvm::Function*, bool> finished_;
  std::set<const llvm::Function*> recursive_;
  unsigned depth_ = 0;
};

}  // namespace fencepost::source
