#include "frontend/passes/label_addresses.hpp"

#include <llvm/IR/IRBuilder.h>

namespace fencepost::source {

void numberLabels(llvm::Module& module) {
  llvm::IRBuilder<> builder(module.getContext());
  for (llvm::Function& function : module) {
    llvm::DenseMap<const llvm::BasicBlock*, llvm::ConstantInt*> numbers;
    for (llvm::BasicBlock& block : function) {
      llvm::BlockAddress* address = llvm::BlockAddress::lookup(&block);
      if (address == nullptr) continue;
      llvm::ConstantInt* number = builder.getInt64(numbers.size() + 1);
      numbers[&block] = number;
      address->replaceAllUsesWith(llvm::ConstantExpr::getIntToPtr(number, address->getType()));
      address->destroyConstant();
    }
    for (llvm::BasicBlock& block : function) {
      auto* jump = llvm::dyn_cast<llvm::IndirectBrInst>(block.getTerminator());
      if (jump == nullptr) continue;
      llvm::BasicBlock* nowhere = llvm::BasicBlock::Create(module.getContext(), "", &function);
      llvm::IRBuilder<>(nowhere).CreateUnreachable();
      builder.SetInsertPoint(jump);
      llvm::SwitchInst* choice =
          builder.CreateSwitch(builder.CreatePtrToInt(jump->getAddress(), builder.getInt64Ty()), nowhere);
      for (llvm::BasicBlock* target : jump->successors()) {
        if (llvm::ConstantInt* number = numbers.lookup(target)) choice->addCase(number, target);
      }
      jump->eraseFromParent();
    }
  }
}

}  // namespace fencepost::source
