#include "frontend/passes/masks.hpp"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/InstIterator.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

std::string suffixFor(llvm::Type* type) {
  return std::to_string(maskTypeOf(type)->getBitWidth()) + "." + std::to_string(type->getTypeID());
}

llvm::CallInst* asCallOf(llvm::Value* value, llvm::StringRef prefix) {
  return calledName(*value).starts_with(prefix) ? llvm::cast<llvm::CallInst>(value) : nullptr;
}

void replaceByZero(llvm::Value& mask) {
  mask.replaceAllUsesWith(llvm::Constant::getNullValue(mask.getType()));
}

/// It sees through the cycles of loops. Of a shift or an `and`, the first operand is the mask.
bool isAlwaysZero(const llvm::Value* mask) {
  llvm::SmallPtrSet<const llvm::Value*, 16> seen;
  for (llvm::SmallVector<const llvm::Value*, 8> open{mask}; !open.empty();) {
    const llvm::Value* value = open.pop_back_val();
    if (const auto* constant = llvm::dyn_cast<llvm::Constant>(value);
        constant != nullptr && constant->isNullValue())
      continue;
    const auto* made = llvm::dyn_cast<llvm::Instruction>(value);
    if (made == nullptr) return false;
    if (!seen.insert(made).second) continue;
    if (made->isCast() || made->isShift() || made->getOpcode() == llvm::Instruction::And) {
      open.push_back(made->getOperand(0));
    } else if (made->isBinaryOp() || llvm::isa<llvm::PHINode, llvm::SelectInst>(made)) {
      llvm::append_range(open,
                         llvm::drop_begin(made->operand_values(), llvm::isa<llvm::SelectInst>(made) ? 1 : 0));
    } else {
      return false;
    }
  }
  return true;
}

/// `mask` is tested in `block`. If a load of that block is sure to fail the test with any indeterminate bit,
/// the load itself is made the error. It then needs no mask, and the report names what it read.
bool testAtLoads(llvm::Value* mask, const llvm::BasicBlock* block) {
  bool changed = false;
  llvm::SmallPtrSet<const llvm::Value*, 8> seen;
  for (llvm::SmallVector<std::pair<llvm::Value*, const llvm::BasicBlock*>, 8> open{{mask, block}};
       !open.empty();) {
    const auto [value, place] = open.pop_back_val();
    auto* made = llvm::dyn_cast<llvm::Instruction>(value);
    if (made == nullptr || made->getParent() != place || !seen.insert(made).second) continue;
    if (auto* phi = llvm::dyn_cast<llvm::PHINode>(made)) {
      for (const llvm::BasicBlock* from : phi->blocks()) {
        if (from->getSingleSuccessor() != nullptr)
          open.emplace_back(phi->getIncomingValueForBlock(from), from);
      }
    } else if (made->getOpcode() == llvm::Instruction::Or ||
               llvm::isa<llvm::ZExtInst, llvm::SExtInst>(made) ||
               (made->isCast() && made->getType()->isIntegerTy(1))) {
      for (llvm::Value* operand : made->operand_values()) open.emplace_back(operand, place);
    } else if (auto* load =
                   asUnset(made) == nullptr ? nullptr : llvm::dyn_cast<llvm::LoadInst>(made->getOperand(0));
               load != nullptr && load->getParent() == place && !made->use_empty() &&
               !llvm::isa<llvm::AllocaInst>(llvm::getUnderlyingObject(load->getPointerOperand()))) {
      load->setMetadata(tag::copies, nullptr);
      mark(*load, tag::whole);
      replaceByZero(*made);
      changed = true;
    }
  }
  return changed;
}

void foldUnset(llvm::CallInst& unset) {
  llvm::Value* value = unset.getArgOperand(0);
  const auto* load = llvm::dyn_cast<llvm::LoadInst>(value);
  if (const llvm::CallInst* partly = asPartly(value)) {
    unset.replaceAllUsesWith(partly->getArgOperand(1));
  } else if (load != nullptr ? has(*load, tag::whole) && !has(*load, tag::copies)
                             : !llvm::isa<llvm::Argument, llvm::CallBase, llvm::ExtractValueInst>(value)) {
    replaceByZero(unset);
  }
}

bool foldPartly(llvm::CallInst& partly) {
  const bool isWhole = isAlwaysZero(partly.getArgOperand(1));
  bool changed = false;
  partly.replaceUsesWithIf(partly.getArgOperand(0), [&](const llvm::Use& use) {
    const llvm::User* user = use.getUser();
    const bool carries =
        llvm::isa<llvm::ReturnInst, llvm::InsertValueInst>(user) ||
        (llvm::isa<llvm::StoreInst>(user) && use.getOperandNo() == 0) ||
        (llvm::isa<llvm::CallBase>(user) && !(calledName(*user).starts_with("__fencepost_partly.")));
    changed = changed || isWhole || !carries;
    return isWhole || !carries;
  });
  return changed;
}

}  // namespace

llvm::IntegerType* maskTypeOf(llvm::Type* type) {
  const auto bits =
      static_cast<unsigned>(type->isPointerTy() ? 64 : type->getPrimitiveSizeInBits().getFixedValue());
  return bits == 0 || bits > 64 ? nullptr : llvm::IntegerType::get(type->getContext(), bits);
}

llvm::Value* emitUnset(llvm::IRBuilder<>& builder, llvm::Value* value) {
  return emitCall(builder, "unset." + suffixFor(value->getType()), {value}, maskTypeOf(value->getType()));
}

llvm::Value* emitPartly(llvm::IRBuilder<>& builder, llvm::Value* value, llvm::Value* mask) {
  return emitCall(builder, "partly." + suffixFor(value->getType()), {value, mask}, value->getType());
}

void emitDeterminate(llvm::IRBuilder<>& builder, llvm::Value* mask) {
  emitCall(builder, "determinate." + llvm::Twine(mask->getType()->getIntegerBitWidth()), {mask});
}

llvm::CallInst* asUnset(llvm::Value* value) { return asCallOf(value, "__fencepost_unset."); }
llvm::CallInst* asPartly(llvm::Value* value) { return asCallOf(value, "__fencepost_partly."); }
llvm::CallInst* asDeterminate(llvm::Value* value) { return asCallOf(value, "__fencepost_determinate."); }

bool foldMask(llvm::Instruction& instruction) {
  bool changed = false;
  if (llvm::CallInst* unset = asUnset(&instruction)) {
    foldUnset(*unset);
  } else if (llvm::CallInst* partly = asPartly(&instruction)) {
    changed = foldPartly(*partly);
  } else if (asDeterminate(&instruction) == nullptr) {
    return false;
  } else if (!isAlwaysZero(instruction.getOperand(0))) {
    return testAtLoads(instruction.getOperand(0), instruction.getParent());
  }
  if (!instruction.use_empty()) return changed;
  instruction.eraseFromParent();
  return true;
}

bool dropMasksOfCalls(llvm::Function& function) {
  bool changed = false;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (asUnset(&instruction) == nullptr || instruction.use_empty() ||
        !llvm::isa<llvm::CallBase>(instruction.getOperand(0)))
      continue;
    replaceByZero(instruction);
    changed = true;
  }
  return changed;
}

}  // namespace fencepost::source
