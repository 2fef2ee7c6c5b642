#include "frontend/passes/scopes.hpp"

#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

llvm::AllocaInst* slotNamed(llvm::Function& function, llvm::StringRef name) {
  for (llvm::Instruction& instruction : function.getEntryBlock()) {
    if (llvm::isa<llvm::AllocaInst>(instruction) && instruction.getName() == name)
      return llvm::cast<llvm::AllocaInst>(&instruction);
  }
  return nullptr;
}

/// The variable whose life `instruction` ends, or null.
llvm::AllocaInst* endedBy(const llvm::Instruction& instruction) {
  const auto* marker = llvm::dyn_cast<llvm::IntrinsicInst>(&instruction);
  if (marker == nullptr || marker->getIntrinsicID() != llvm::Intrinsic::lifetime_end) return nullptr;
  return llvm::dyn_cast<llvm::AllocaInst>(marker->getArgOperand(marker->arg_size() - 1));
}

bool loads(const llvm::Value& value, const llvm::AllocaInst* slot) {
  return llvm::isa<llvm::LoadInst>(value) && llvm::getLoadStorePointerOperand(&value) == slot;
}

/// Where a block that only cleans up goes when `slot` holds `destination`. Null for any other block.
llvm::BasicBlock* successorFor(llvm::BasicBlock& block, const llvm::AllocaInst& slot,
                               const llvm::ConstantInt& destination) {
  for (const llvm::Instruction& instruction : block) {
    // Destructors are left out: a copy of one would be inlined again.
    if (!instruction.isTerminator() && endedBy(instruction) == nullptr && !loads(instruction, &slot))
      return nullptr;
  }
  auto* choice = llvm::dyn_cast<llvm::SwitchInst>(block.getTerminator());
  if (choice != nullptr && loads(*choice->getCondition(), &slot))
    return choice->findCaseValue(&destination)->getCaseSuccessor();
  return block.getName().starts_with("cleanup") ? block.getSingleSuccessor() : nullptr;
}

bool isDestructorOf(const llvm::Instruction* instruction, const llvm::AllocaInst& local) {
  const auto* call = llvm::dyn_cast_or_null<llvm::CallInst>(instruction);
  return call != nullptr && call->arg_size() == 1 && call->getArgOperand(0) == &local &&
         llvm::demangle(calledName(*call)).find("::~") != std::string::npos;
}

void checkStatus(llvm::Instruction& place, llvm::Value* status) {
  llvm::IRBuilder<> builder(&place);
  if (status->getType()->isIntegerTy()) emitCall(builder, "check_status", {builder.CreateIsNull(status)});
}

}  // namespace

void separateExits(llvm::Function& function) {
  llvm::AllocaInst* slot = slotNamed(function, "cleanup.dest.slot");
  if (slot == nullptr) return;
  for (llvm::User* user : llvm::SmallVector<llvm::User*, 16>(slot->users())) {
    auto* store = llvm::dyn_cast<llvm::StoreInst>(user);
    const auto* destination =
        store == nullptr ? nullptr : llvm::dyn_cast<llvm::ConstantInt>(store->getValueOperand());
    auto* jump = destination == nullptr ? nullptr : llvm::dyn_cast<llvm::BranchInst>(store->getNextNode());
    if (jump == nullptr || jump->isConditional()) continue;
    llvm::SmallPtrSet<const llvm::BasicBlock*, 8> passed;
    for (llvm::BasicBlock* block = jump->getSuccessor(0); passed.insert(block).second;) {
      llvm::BasicBlock* next = successorFor(*block, *slot, *destination);
      if (next == nullptr || !next->phis().empty()) break;
      for (const llvm::Instruction& instruction : *block) {
        if (endedBy(instruction) != nullptr) instruction.clone()->insertBefore(jump->getIterator());
      }
      jump->setSuccessor(0, block = next);
    }
  }
}

void instrumentMain(llvm::Function& main) {
  const llvm::AllocaInst* status = slotNamed(main, "retval");
  std::vector<llvm::Instruction*> ends;
  bool hasDestructor = false;
  for (llvm::Instruction& instruction : llvm::instructions(main)) {
    auto* store = llvm::dyn_cast<llvm::StoreInst>(&instruction);
    if (store != nullptr && store->getPointerOperand() == status)
      checkStatus(*store, store->getValueOperand());
    if (auto* exit = llvm::dyn_cast<llvm::ReturnInst>(&instruction)) {
      if (exit->getReturnValue() != nullptr && !loads(*exit->getReturnValue(), status))
        checkStatus(*exit, exit->getReturnValue());
      ends.push_back(exit);
    }
    const llvm::AllocaInst* local = endedBy(instruction);
    const auto* variable = local == nullptr
                               ? nullptr
                               : llvm::dyn_cast_or_null<llvm::DIVariable>(local->getMetadata(tag::variable));
    if (variable == nullptr || variable->getScope() != main.getSubprogram()) continue;
    const bool destroyed = isDestructorOf(instruction.getPrevNode(), *local);
    hasDestructor = hasDestructor || destroyed;
    ends.push_back(destroyed ? instruction.getPrevNode() : &instruction);
  }
  llvm::SmallPtrSet<const llvm::BasicBlock*, 8> done;
  for (llvm::Instruction* end : ends) {
    llvm::IRBuilder<> builder(end);
    if (done.insert(end->getParent()).second)
      emitCall(builder, "join_unjoined", {builder.getInt1(hasDestructor)});
  }
}

}  // namespace fencepost::source
