#include "frontend/passes/copies.hpp"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/BinaryFormat/Dwarf.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/lowering/debug_info.hpp"
#include "frontend/passes/masks.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

/// `value` with the mask of its indeterminate bits.
llvm::Value* withMask(llvm::IRBuilder<>& builder, llvm::Value* value) {
  return maskTypeOf(value->getType()) == nullptr ? value
                                                 : emitPartly(builder, value, emitUnset(builder, value));
}

/// Might a load of the user's take in padding?
bool mayReadPadding(const llvm::LoadInst& load) {
  return load.isAtomic() || llvm::any_of(load.users(), [](const llvm::User* user) {
           return llvm::cast<llvm::Instruction>(user)->isAtomic();
         });
}

/// Is `use` one of the registers in which a structure is passed or returned? Clang promises that every other
/// argument is defined.
bool passesStructure(const llvm::Use& use) {
  if (const auto* call = llvm::dyn_cast<llvm::CallBase>(use.getUser())) {
    const unsigned index = use.getOperandNo();
    return call->isArgOperand(&use) && !llvm::isa<llvm::IntrinsicInst>(call) && !call->isInlineAsm() &&
           !call->isByValArgument(index) && !call->paramHasAttr(index, llvm::Attribute::NoUndef);
  }
  const auto* exit = llvm::dyn_cast<llvm::ReturnInst>(use.getUser());
  return exit != nullptr && DebugInfo::returnsStructure(*exit->getFunction());
}

bool copiesByte(const llvm::LoadInst& load, const llvm::Use& use) {
  return load.getType()->isIntegerTy(8) && llvm::isa<llvm::StoreInst>(use.getUser()) &&
         !llvm::isa<llvm::AllocaInst>(load.getPointerOperand());
}

/// Loads the members of a structure that is returned in two registers one by one, each with its mask.
void splitLoad(llvm::LoadInst& load) {
  llvm::IRBuilder<> builder(&load);
  llvm::Value* whole = llvm::PoisonValue::get(load.getType());
  for (unsigned i = 0; i < load.getType()->getStructNumElements(); ++i) {
    llvm::LoadInst* part = builder.CreateAlignedLoad(
        load.getType()->getStructElementType(i),
        builder.CreateStructGEP(load.getType(), load.getPointerOperand(), i), llvm::Align());
    mark(*part, tag::copies);
    whole = builder.CreateInsertValue(whole, withMask(builder, part), i);
  }
  load.replaceAllUsesWith(whole);
  load.eraseFromParent();
}

void markLoad(llvm::LoadInst& load, bool isUsers) {
  if (load.isAtomic() || !load.hasOneUse()) return;
  llvm::Use& use = *load.use_begin();
  if (asUnset(use.getUser()) != nullptr) return mark(load, tag::copies);
  if (!passesStructure(use) && !copiesByte(load, use)) return;
  mark(load, tag::copies);
  llvm::IRBuilder<> builder(load.getNextNode());
  if (load.getType()->isStructTy()) {
    if (isUsers) splitLoad(load);
  } else if (isUsers || llvm::isa<llvm::StoreInst>(use.getUser())) {
    use.set(withMask(builder, &load));
  }
}

/// Is `value` one of the registers in which a structure arrives?
bool arrivesAsStructure(const llvm::Value* value) {
  if (const auto* parameter = llvm::dyn_cast<llvm::Argument>(value))
    return parameter->getName().contains(".coerce");
  if (const auto* part = llvm::dyn_cast<llvm::ExtractValueInst>(value)) value = part->getAggregateOperand();
  const auto* call = llvm::dyn_cast<llvm::CallBase>(value);
  return call != nullptr && calleeOf(*call) != nullptr && DebugInfo::returnsStructure(*calleeOf(*call));
}

void checkApart(llvm::MemTransferInst& transfer) {
  const llvm::Value* to = llvm::getUnderlyingObject(transfer.getRawDest());
  const llvm::Value* from = llvm::getUnderlyingObject(transfer.getRawSource());
  // A comparison would tie up a local, which otherwise needs no address.
  if (to != from &&
      (llvm::isa<llvm::AllocaInst, llvm::Constant>(to) || llvm::isa<llvm::AllocaInst, llvm::Constant>(from)))
    return;
  llvm::IRBuilder<> builder(&transfer);
  const auto holds = [&](llvm::CmpInst::Predicate predicate, llvm::Value* left, llvm::Value* right) {
    llvm::Value* result = builder.CreateICmp(predicate, left, right);
    if (auto* comparison = llvm::dyn_cast<llvm::Instruction>(result)) mark(*comparison, tag::runtime);
    return result;
  };
  const auto precedes = [&](llvm::Value* first, llvm::Value* second) {
    return holds(llvm::CmpInst::ICMP_ULE, builder.CreatePtrAdd(first, transfer.getLength()), second);
  };
  // Assigning a structure to itself is allowed, and looks the same.
  emitCheck(builder,
            builder.CreateOr({holds(llvm::CmpInst::ICMP_EQ, transfer.getRawDest(), transfer.getRawSource()),
                              precedes(transfer.getRawDest(), transfer.getRawSource()),
                              precedes(transfer.getRawSource(), transfer.getRawDest())}),
            ErrorKind::OverlappingCopy);
}

void expand(llvm::MemIntrinsic& operation, std::uint64_t size) {
  llvm::IRBuilder<> builder(&operation);
  const auto at = [&](llvm::Value* base, std::uint64_t offset) {
    return offset == 0 ? base : builder.CreateConstGEP1_64(builder.getInt8Ty(), base, offset);
  };
  const auto inherit = [&](llvm::Instruction* access) {
    if (has(operation, tag::runtime)) mark(*access, tag::runtime);
  };
  std::vector<std::pair<std::uint64_t, llvm::Value*>> pieces;
  for (std::uint64_t offset = 0, width = 8; offset < size; offset += width) {
    while (width > size - offset) width /= 2;
    const auto bits = static_cast<unsigned>(8 * width);
    if (auto* transfer = llvm::dyn_cast<llvm::MemTransferInst>(&operation)) {
      llvm::LoadInst* load = builder.CreateAlignedLoad(builder.getIntNTy(bits),
                                                       at(transfer->getRawSource(), offset), llvm::Align());
      mark(*load, tag::copies);
      inherit(load);
      pieces.emplace_back(offset, withMask(builder, load));
    } else {
      llvm::Value* byte =
          builder.CreateZExt(llvm::cast<llvm::MemSetInst>(operation).getValue(), builder.getIntNTy(bits));
      pieces.emplace_back(
          offset, builder.CreateMul(byte, builder.getInt(llvm::APInt::getSplat(bits, llvm::APInt(8, 1)))));
    }
  }
  for (const auto& [offset, value] : pieces)
    inherit(builder.CreateAlignedStore(value, at(operation.getRawDest(), offset), llvm::Align()));
}

}  // namespace

void markCopies(llvm::Function& function, bool isUsers) {
  for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
    if (auto* load = llvm::dyn_cast<llvm::LoadInst>(&instruction)) {
      if (isUsers && !mayReadPadding(*load)) mark(*load, tag::whole);
      markLoad(*load, isUsers);
    } else if (isUsers && llvm::isa<llvm::MemCpyInst>(instruction)) {
      mark(instruction, tag::apart);
    } else if (isUsers && llvm::isa<llvm::StoreInst>(instruction) &&
               arrivesAsStructure(instruction.getOperand(0))) {
      llvm::IRBuilder<> builder(&instruction);
      instruction.setOperand(0, withMask(builder, instruction.getOperand(0)));
    }
  }
}

bool expandBlockOperations(llvm::Function& function, bool lastChance) {
  constexpr std::uint64_t longest = 256;
  bool changed = false;
  for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
    auto* operation = llvm::dyn_cast<llvm::MemIntrinsic>(&instruction);
    const auto* size =
        operation == nullptr ? nullptr : llvm::dyn_cast<llvm::ConstantInt>(operation->getLength());
    if (operation == nullptr || (size == nullptr && !lastChance)) continue;
    if (has(*operation, tag::apart)) checkApart(llvm::cast<llvm::MemTransferInst>(*operation));
    if (size != nullptr && size->getZExtValue() <= longest) {
      expand(*operation, size->getZExtValue());
    } else {
      llvm::IRBuilder<> builder(operation);
      const char* transfer = llvm::isa<llvm::MemMoveInst>(operation) ? "move" : "copy";
      emitCall(builder, llvm::isa<llvm::MemSetInst>(operation) ? "fill" : transfer,
               {operation->getArgOperand(0), operation->getArgOperand(1),
                builder.CreateZExt(operation->getLength(), builder.getInt64Ty())});
    }
    operation->eraseFromParent();
    changed = true;
  }
  return changed;
}

}  // namespace fencepost::source
