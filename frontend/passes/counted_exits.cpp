#include "frontend/passes/counted_exits.hpp"

#include <llvm/Analysis/AssumptionCache.h>
#include <llvm/Analysis/LoopInfo.h>
#include <llvm/Analysis/ScalarEvolution.h>
#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/Module.h>
#include <llvm/TargetParser/Triple.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

bool loadsOrStores(const llvm::BasicBlock* block) {
  return llvm::any_of(*block, llvm::IsaPred<llvm::LoadInst, llvm::StoreInst>);
}

/// The signed arithmetic of a loop that tests only for order. To go on for ever it would need a bound at the
/// very end of its type's range, and an overflow.
void addSignedArithmetic(const llvm::Loop& loop, llvm::SmallVectorImpl<llvm::Instruction*>& found) {
  const std::size_t before = found.size();
  for (llvm::BasicBlock* block : loop.blocks()) {
    for (llvm::Instruction& instruction : *block) {
      if (const auto* test = llvm::dyn_cast<llvm::ICmpInst>(&instruction);
          test != nullptr && test->isEquality())
        return found.truncate(before);
      if (llvm::isa<llvm::OverflowingBinaryOperator>(instruction) && has(instruction, tag::isSigned))
        found.push_back(&instruction);
    }
  }
}

}  // namespace

llvm::SmallPtrSet<const llvm::Instruction*, 4> countedExitsOf(llvm::Function& function) {
  llvm::SmallPtrSet<const llvm::Instruction*, 4> exits;
  llvm::DominatorTree dominators(function);
  llvm::LoopInfo loops(dominators);
  llvm::SmallVector<llvm::Loop*, 4> pauses = loops.getLoopsInPreorder();
  llvm::erase_if(pauses, [](const llvm::Loop* loop) { return llvm::any_of(loop->blocks(), loadsOrStores); });
  if (pauses.empty()) return exits;

  function.removeFnAttr(llvm::Attribute::MustProgress);
  function.removeFnAttr(llvm::Attribute::WillReturn);
  for (llvm::BasicBlock& block : function)
    block.getTerminator()->setMetadata(llvm::LLVMContext::MD_loop, nullptr);
  llvm::SmallVector<llvm::Instruction*, 8> arithmetic;
  for (const llvm::Loop* loop : pauses) {
    if (loop->isInnermost()) addSignedArithmetic(*loop, arithmetic);
  }
  for (llvm::Instruction* operation : arithmetic) operation->setHasNoSignedWrap();
  const llvm::TargetLibraryInfoImpl noLibrary{llvm::Triple()};
  llvm::TargetLibraryInfo library(noLibrary);
  llvm::AssumptionCache assumptions(function);
  llvm::ScalarEvolution evolution(function, library, assumptions, dominators, loops);
  for (const llvm::Loop* loop : pauses) {
    for (const llvm::BasicBlock* block : loop->blocks()) {
      if (loops.getLoopFor(block) == loop && loop->isLoopExiting(block) &&
          !llvm::isa<llvm::SCEVCouldNotCompute>(
              evolution.getExitCount(loop, block, llvm::ScalarEvolution::SymbolicMaximum)))
        exits.insert(block->getTerminator());
    }
  }
  for (llvm::Instruction* operation : arithmetic) operation->dropPoisonGeneratingFlags();
  return exits;
}

}  // namespace fencepost::source
