#include "frontend/passes/locals.hpp"

#include <llvm/IR/CFG.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/Module.h>

namespace fencepost::source {
namespace {

bool onlyAccesses(const llvm::Instruction& user, const llvm::Value* pointer) {
  if (const auto* store = llvm::dyn_cast<llvm::StoreInst>(&user)) return store->getValueOperand() != pointer;
  return llvm::isa<llvm::LoadInst, llvm::ICmpInst>(user) || user.isLifetimeStartOrEnd();
}

/// Does some path lead from an end of a variable to one of `points`, without passing its start?
bool followsEnd(const std::vector<llvm::Instruction*>& uses, std::vector<const llvm::Instruction*> points) {
  llvm::SmallDenseMap<const llvm::BasicBlock*, llvm::SmallVector<const llvm::IntrinsicInst*, 2>> markers;
  for (const llvm::Instruction* use : uses) {
    if (use->isLifetimeStartOrEnd())
      markers[use->getParent()].push_back(llvm::cast<llvm::IntrinsicInst>(use));
  }
  llvm::SmallPtrSet<const llvm::BasicBlock*, 16> seen;
  while (!points.empty() && !markers.empty()) {
    const llvm::Instruction* point = points.back();
    points.pop_back();
    const llvm::IntrinsicInst* last = nullptr;
    for (const llvm::IntrinsicInst* marker : markers.lookup(point->getParent())) {
      if (marker->comesBefore(point) && (last == nullptr || last->comesBefore(marker))) last = marker;
    }
    if (last != nullptr && last->getIntrinsicID() == llvm::Intrinsic::lifetime_end) return true;
    if (last != nullptr) continue;
    for (const llvm::BasicBlock* before : llvm::predecessors(point->getParent())) {
      if (seen.insert(before).second) points.push_back(before->getTerminator());
    }
  }
  return false;
}

}  // namespace

bool makesPointer(const llvm::Instruction& user) {
  return llvm::isa<llvm::GetElementPtrInst, llvm::BitCastInst, llvm::PHINode, llvm::SelectInst>(user);
}

std::optional<std::vector<llvm::Instruction*>> confinedUses(llvm::AllocaInst& local) {
  if (!local.isStaticAlloca()) return std::nullopt;
  std::vector<llvm::Instruction*> uses;
  // A pointer can get from one life of the variable into the next only through a phi.
  std::vector<const llvm::Instruction*> needLife;
  llvm::SmallPtrSet<llvm::Value*, 16> seen{&local};
  for (llvm::SmallVector<llvm::Value*, 8> pointers{&local}; !pointers.empty();) {
    llvm::Value* pointer = pointers.pop_back_val();
    for (const llvm::Use& use : pointer->uses()) {
      auto* instruction = llvm::cast<llvm::Instruction>(use.getUser());
      if (!makesPointer(*instruction) && !onlyAccesses(*instruction, pointer)) return std::nullopt;
      if (const auto* phi = llvm::dyn_cast<llvm::PHINode>(instruction))
        needLife.push_back(phi->getIncomingBlock(use)->getTerminator());
      if (!seen.insert(instruction).second) continue;
      uses.push_back(instruction);
      if (makesPointer(*instruction)) pointers.push_back(instruction);
      if (llvm::isa<llvm::LoadInst, llvm::StoreInst>(instruction)) needLife.push_back(instruction);
    }
  }
  if (followsEnd(uses, std::move(needLife))) return std::nullopt;
  return uses;
}

void sinkMemberAddresses(llvm::Function& function) {
  std::vector<llvm::Instruction*> members;
  for (llvm::Instruction& instruction : function.getEntryBlock()) {
    if (llvm::isa<llvm::GetElementPtrInst>(instruction) &&
        llvm::isa<llvm::AllocaInst>(instruction.getOperand(0)))
      members.push_back(&instruction);
  }
  for (llvm::Instruction* member : members) {
    llvm::SmallDenseMap<llvm::BasicBlock*, llvm::Instruction*> copies;
    for (llvm::Use& use : llvm::make_early_inc_range(member->uses())) {
      const auto* phi = llvm::dyn_cast<llvm::PHINode>(use.getUser());
      if (phi == nullptr) continue;
      llvm::Instruction*& copy = copies[phi->getIncomingBlock(use)];
      if (copy == nullptr) {
        copy = member->clone();
        copy->insertBefore(phi->getIncomingBlock(use)->getTerminator()->getIterator());
      }
      use.set(copy);
    }
  }
}

bool hasLifetimeMarkers(const llvm::AllocaInst& local) {
  return llvm::any_of(local.users(), [](const llvm::User* user) {
    return llvm::cast<llvm::Instruction>(user)->isLifetimeStartOrEnd();
  });
}

std::uint64_t sizeOf(const llvm::AllocaInst& local) {
  return local.getAllocationSize(local.getModule()->getDataLayout())
      .value_or(llvm::TypeSize::getFixed(0))
      .getFixedValue();
}

}  // namespace fencepost::source
