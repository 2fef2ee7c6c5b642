#include "frontend/passes/initialisation.hpp"

#include <llvm/ADT/SetVector.h>
#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/passes/locals.hpp"
#include "frontend/passes/masks.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

/// Locals that one pointer may point to either of, and all their uses.
struct Group {
  llvm::SetVector<llvm::AllocaInst*> locals;
  llvm::SetVector<llvm::Instruction*> uses;
};

/// Nothing if a member is not confined, or shares a pointer with what is no local.
std::optional<Group> groupOf(llvm::AllocaInst& first) {
  Group group;
  group.locals.insert(&first);
  for (std::size_t i = 0; i < group.locals.size(); ++i) {
    const auto uses = confinedUses(*group.locals[i]);
    if (!uses) return std::nullopt;
    for (llvm::Instruction* use : *uses) {
      if (!group.uses.insert(use) || !llvm::isa<llvm::PHINode, llvm::SelectInst>(use)) continue;
      llvm::SmallVector<const llvm::Value*, 4> objects;
      llvm::getUnderlyingObjects(use, objects, nullptr, 0);
      for (const llvm::Value* object : objects) {
        if (!llvm::isa<llvm::AllocaInst>(object)) return std::nullopt;
        group.locals.insert(const_cast<llvm::AllocaInst*>(llvm::cast<llvm::AllocaInst>(object)));
      }
    }
  }
  return group;
}

class Masks {
 public:
  explicit Masks(const Group& group)
      : layout_(group.locals.front()->getModule()->getDataLayout()),
        builder_(group.locals.front()->getContext()) {
    for (llvm::AllocaInst* local : group.locals) addTwin(*local);
    std::vector<llvm::Instruction*> clones;
    for (llvm::Instruction* use : group.uses) {
      if (!makesPointer(*use)) continue;
      clones.push_back(use->clone());
      clones.back()->insertAfter(use);
      masks_[use] = clones.back();
    }
    for (llvm::Instruction* clone : clones) {
      for (llvm::Use& operand : clone->operands()) {
        if (llvm::Value* mask = masks_.lookup(operand)) operand = mask;
      }
    }
    for (llvm::Instruction* use : group.uses) instrument(*use);
    for (llvm::AllocaInst* local : group.locals) local->setMetadata(tag::unchecked, nullptr);
  }

 private:
  void addTwin(llvm::AllocaInst& local) {
    builder_.SetInsertPoint(local.getNextNode());
    llvm::Type* scalar = maskTypeOf(local.getAllocatedType());
    masks_[&local] =
        builder_.CreateAlloca(scalar != nullptr ? scalar : local.getAllocatedType(), local.getArraySize());
    // It has no address yet, and is reset where its life begins.
    if (hasLifetimeMarkers(local)) return;
    // The entry block must begin with its allocas, for the inliner to move them.
    llvm::Instruction* first = &local;
    while (llvm::isa<llvm::AllocaInst>(first)) first = first->getNextNode();
    builder_.SetInsertPoint(first);
    reset(local);
  }

  void reset(llvm::AllocaInst& local) {
    builder_.CreateMemSet(masks_[&local],
                          builder_.getInt8(has(local, tag::unchecked) && !has(local, tag::preset) ? 0xFF : 0),
                          sizeOf(local), {});
    // Left undefined, a pointer would be taken to point where it is later set to.
    if (local.getAllocatedType()->isPointerTy())
      builder_.CreateStore(llvm::Constant::getNullValue(local.getAllocatedType()), &local);
  }

  void instrument(llvm::Instruction& use) {
    builder_.SetInsertPoint(&use);
    if (auto* store = llvm::dyn_cast<llvm::StoreInst>(&use)) return noteStore(*store);
    if (auto* load = llvm::dyn_cast<llvm::LoadInst>(&use)) return checkLoad(*load);
    const auto* marker = llvm::dyn_cast<llvm::IntrinsicInst>(&use);
    if (marker == nullptr || marker->getIntrinsicID() != llvm::Intrinsic::lifetime_start) return;
    builder_.SetInsertPoint(use.getNextNode());
    if (auto* local = llvm::dyn_cast<llvm::AllocaInst>(marker->getArgOperand(marker->arg_size() - 1)))
      reset(*local);
  }

  void noteStore(llvm::StoreInst& store) {
    llvm::Value* mask = masks_[store.getPointerOperand()];
    if (const llvm::CallInst* partly = asPartly(store.getValueOperand())) {
      builder_.CreateAlignedStore(partly->getArgOperand(1), mask, llvm::Align());
      store.setOperand(0, partly->getArgOperand(0));
    } else {
      builder_.CreateMemSet(mask, builder_.getInt8(has(store, tag::destroys) ? 0xFF : 0),
                            layout_.getTypeStoreSize(store.getValueOperand()->getType()).getFixedValue(), {});
    }
  }

  void checkLoad(llvm::LoadInst& load) {
    if (load.getType()->isAggregateType()) return;
    llvm::Type* flags = builder_.getIntNTy(
        static_cast<unsigned>(layout_.getTypeStoreSizeInBits(load.getType()).getFixedValue()));
    llvm::Value* mask = builder_.CreateAlignedLoad(flags, masks_[load.getPointerOperand()], llvm::Align());
    if (!has(load, tag::copies)) {
      emitCheck(builder_,
                has(load, tag::whole) ? builder_.CreateIsNull(mask)
                                      : builder_.CreateICmpNE(mask, llvm::Constant::getAllOnesValue(flags)),
                ErrorKind::UninitialisedRead);
    }
    for (llvm::User* user : load.users()) {
      if (asUnset(user) != nullptr) user->replaceAllUsesWith(mask);
    }
  }

  const llvm::DataLayout& layout_;
  llvm::IRBuilder<> builder_;
  llvm::DenseMap<llvm::Value*, llvm::Value*> masks_;
};

}  // namespace

bool checkInitialisation(llvm::Function& function) {
  std::vector<llvm::AllocaInst*> locals;
  for (llvm::Instruction& instruction : function.getEntryBlock()) {
    if (auto* local = llvm::dyn_cast<llvm::AllocaInst>(&instruction)) locals.push_back(local);
  }
  bool changed = false;
  for (llvm::AllocaInst* local : locals) {
    const std::optional<Group> group = has(*local, tag::unchecked) ? groupOf(*local) : std::nullopt;
    if (!group) continue;
    const Masks masks(*group);
    changed = true;
  }
  return changed;
}

}  // namespace fencepost::source
