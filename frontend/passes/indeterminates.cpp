#include "frontend/passes/indeterminates.hpp"

#include <llvm/ADT/PostOrderIterator.h>
#include <llvm/IR/InstIterator.h>

#include "frontend/lowering/symbols.hpp"
#include "frontend/passes/masks.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

using llvm::dyn_cast;
using llvm::isa;

bool isOfBitField(const llvm::Value& value) { return value.getName().starts_with("bf."); }

bool loadsStructure(const llvm::Value* value) {
  const auto* load = dyn_cast<llvm::LoadInst>(value);
  const auto* local = load == nullptr ? nullptr : dyn_cast<llvm::AllocaInst>(load->getPointerOperand());
  return local != nullptr && local->getAllocatedType()->isStructTy();
}

/// Is `user` an atomic operation on a structure, whose operands may have padding?
bool takesStructure(const llvm::User* user) {
  return llvm::cast<llvm::Instruction>(user)->isAtomic() &&
         llvm::any_of(user->operand_values(), loadsStructure);
}

class Tracker {
 public:
  Tracker(llvm::Function& function, Tolerance tolerance)
      : builder_(function.getContext()), tolerance_(tolerance) {}

  void visit(llvm::Instruction& instruction) {
    builder_.SetInsertPoint(&instruction);
    if (llvm::any_of(instruction.operand_values(), [&](llvm::Value* each) { return masks_.contains(each); }))
      pass(instruction);
    if (auto* load = dyn_cast<llvm::LoadInst>(&instruction); load != nullptr && tolerates(*load)) {
      mark(*load, tag::copies);
      builder_.SetInsertPoint(load->getNextNode());
      builder_.SetCurrentDebugLocation(load->getDebugLoc());
      masks_[load] = maskTypeOf(load->getType()) == nullptr ? loadInWords(*load) : emitUnset(builder_, load);
    } else if (auto* call = dyn_cast<llvm::CallBase>(&instruction); call != nullptr && mayReturnSome(*call)) {
      auto* invoke = dyn_cast<llvm::InvokeInst>(call);
      builder_.SetInsertPoint(invoke == nullptr ? call->getNextNode() : &invoke->getNormalDest()->front());
      masks_[call] = emitUnset(builder_, call);
    }
  }

  /// Removes the wide accesses, which have been done again in words.
  void finish() {
    for (llvm::StoreInst* store : wideStores_) store->eraseFromParent();
    for (const auto& [load, words] : wideLoads_) {
      load->replaceAllUsesWith(words);
      load->eraseFromParent();
    }
  }

 private:
  bool tolerates(const llvm::LoadInst& load) const {
    if (load.isAtomic() || has(load, tag::copies)) return false;
    if (isOfBitField(load)) return load.getType()->isIntegerTy();
    if (tolerance_ == Tolerance::Everything && isWide(*load.getType()) && load.hasOneUse() &&
        isa<llvm::StoreInst>(load.user_back()) && !llvm::cast<llvm::StoreInst>(load.user_back())->isAtomic())
      return true;
    if (tolerance_ == Tolerance::Everything)
      return maskTypeOf(load.getType()) != nullptr ||
             (load.getType()->isIntegerTy() && llvm::any_of(load.users(), takesStructure));
    if (tolerance_ == Tolerance::BitFields || !load.hasOneUse() || maskTypeOf(load.getType()) == nullptr)
      return false;
    // The word is behind a pointer, where its operand is a local or a member.
    return llvm::cast<llvm::Instruction>(load.user_back())->isBitwiseLogicOp() &&
           isa<llvm::LoadInst, llvm::CallBase>(load.getPointerOperand());
  }

  bool mayReturnSome(const llvm::CallBase& call) const {
    const llvm::Function* callee = calleeOf(call);
    const auto* invoke = dyn_cast<llvm::InvokeInst>(&call);
    return tolerance_ == Tolerance::Everything && callee != nullptr && callee->getSubprogram() != nullptr &&
           !call.use_empty() && maskTypeOf(call.getType()) != nullptr && !call.getType()->isIntegerTy(1) &&
           !DebugInfo::returnsStructure(*callee) &&
           (invoke == nullptr || invoke->getNormalDest()->getSinglePredecessor() != nullptr);
  }

  /// Calls `visit` with the place, the type and the distance in bits of each word of an access.
  template <class Visit>
  void forEachWord(llvm::Value* pointer, unsigned bits, Visit visit) {
    for (unsigned at = 0; at < bits; at += 64)
      visit(builder_.CreateConstGEP1_32(builder_.getInt8Ty(), pointer, at / 8),
            builder_.getIntNTy(std::min(bits - at, 64U)), at);
  }

  llvm::Value* loadInWords(llvm::LoadInst& load) {
    llvm::IntegerType* integer =
        builder_.getIntNTy(static_cast<unsigned>(load.getType()->getPrimitiveSizeInBits().getFixedValue()));
    llvm::Value* whole = llvm::Constant::getNullValue(integer);
    llvm::Value* mask = whole;
    forEachWord(load.getPointerOperand(), integer->getBitWidth(),
                [&](llvm::Value* place, llvm::Type* type, unsigned at) {
                  const auto placed = [&](llvm::Value* word) {
                    return builder_.CreateShl(builder_.CreateZExt(word, integer), at);
                  };
                  llvm::LoadInst* word = builder_.CreateAlignedLoad(type, place, llvm::Align());
                  mark(*word, tag::copies);
                  mask = builder_.CreateOr(placed(emitUnset(builder_, word)), mask);
                  whole = builder_.CreateOr(placed(word), whole);
                });
    wideLoads_.emplace_back(&load, builder_.CreateBitCast(whole, load.getType()));
    return mask;
  }

  void store(llvm::StoreInst& store, llvm::Value* mask) {
    llvm::Value* value = store.getValueOperand();
    if (maskTypeOf(value->getType()) != nullptr)
      return store.setOperand(0, emitPartly(builder_, value, mask));
    value = builder_.CreateBitCast(value, mask->getType());
    forEachWord(store.getPointerOperand(), value->getType()->getIntegerBitWidth(),
                [&](llvm::Value* place, llvm::Type* type, unsigned at) {
                  const auto word = [&](llvm::Value* whole) {
                    return builder_.CreateTrunc(builder_.CreateLShr(whole, at), type);
                  };
                  builder_.CreateAlignedStore(emitPartly(builder_, word(value), word(mask)), place,
                                              llvm::Align());
                });
    wideStores_.push_back(&store);
  }

  llvm::Value* maskOf(llvm::Value* value) {
    llvm::Type* type = value->getType();
    llvm::Value* mask = masks_.lookup(value);
    return mask != nullptr ? mask
                           : llvm::Constant::getNullValue(type->isIntegerTy() ? type : maskTypeOf(type));
  }

  void require(llvm::Value* value) {
    if (llvm::Value* mask = masks_.lookup(value)) emitDeterminate(builder_, mask);
  }

  /// Its padding may hold anything, and a compare-exchange compares that too (C17 7.17.7.4).
  void fillPadding(llvm::Use& operand) {
    llvm::Value* mask = maskOf(operand);
    emitCheck(builder_, builder_.CreateICmpNE(mask, llvm::Constant::getAllOnesValue(mask->getType())),
              ErrorKind::UninitialisedRead);
    llvm::Value* differs =
        emitCall(builder_, "padding_differs", {builder_.CreateIsNotNull(mask)}, builder_.getInt1Ty());
    operand =
        builder_.CreateXor(operand, builder_.CreateAnd(mask, builder_.CreateSExt(differs, mask->getType())));
  }

  /// The bits of `mask` that matter to an `and` or an `or` with `other`.
  llvm::Value* undecided(llvm::Instruction& operation, llvm::Value* mask, llvm::Value* other) {
    if (mask == llvm::Constant::getNullValue(mask->getType())) return mask;
    llvm::Value* ones = builder_.CreateAnd(mask, other);
    if (auto* made = dyn_cast<llvm::Instruction>(ones)) mark(*made, tag::runtime);
    llvm::Value* kept =
        operation.getOpcode() == llvm::Instruction::And ? ones : builder_.CreateXor(mask, ones);
    return masks_.contains(other) ? builder_.CreateOr(kept, builder_.CreateAnd(mask, maskOf(other))) : kept;
  }

  /// The mask of the result, or null if `instruction` needs all its operands.
  llvm::Value* resultOf(llvm::Instruction& instruction) {
    llvm::Type* type = instruction.getType();
    if ((!type->isIntegerTy() && (maskTypeOf(type) == nullptr || type->isVectorTy())) ||
        (tolerance_ == Tolerance::BitFields && !isOfBitField(instruction)))
      return nullptr;
    const auto operand = [&](unsigned index) { return instruction.getOperand(index); };
    llvm::Type* maskType = maskOf(&instruction)->getType();
    switch (instruction.getOpcode()) {
      case llvm::Instruction::And:
      case llvm::Instruction::Or:
        return builder_.CreateOr(undecided(instruction, maskOf(operand(0)), operand(1)),
                                 undecided(instruction, maskOf(operand(1)), operand(0)));
      case llvm::Instruction::Xor:
      case llvm::Instruction::Add:
      case llvm::Instruction::Sub: return builder_.CreateOr(maskOf(operand(0)), maskOf(operand(1)));
      case llvm::Instruction::Mul: {
        // Each bit of a factor reaches all those above it.
        llvm::Value* either = builder_.CreateOr(maskOf(operand(0)), maskOf(operand(1)));
        return builder_.CreateOr(either, builder_.CreateNeg(either));
      }
      case llvm::Instruction::Shl:
      case llvm::Instruction::LShr:
      case llvm::Instruction::AShr: {
        require(operand(1));
        llvm::Value* mask = builder_.CreateBinOp(llvm::cast<llvm::BinaryOperator>(instruction).getOpcode(),
                                                 maskOf(operand(0)), operand(1));
        if (auto* made = dyn_cast<llvm::Instruction>(mask)) mark(*made, tag::runtime);
        return mask;
      }
      case llvm::Instruction::SExt: return builder_.CreateSExt(maskOf(operand(0)), maskType);
      case llvm::Instruction::ZExt:
      case llvm::Instruction::Trunc:
      case llvm::Instruction::PtrToInt:
      case llvm::Instruction::IntToPtr:
      case llvm::Instruction::BitCast: return builder_.CreateZExtOrTrunc(maskOf(operand(0)), maskType);
      default: return nullptr;
    }
  }

  void merge(llvm::PHINode& phi) {
    // The operands of `&&` and `||` decide a branch.
    llvm::PHINode* mask = phi.getType()->isIntegerTy(1)
                              ? nullptr
                              : builder_.CreatePHI(maskOf(&phi)->getType(), phi.getNumIncomingValues());
    for (llvm::Use& use : phi.incoming_values()) {
      builder_.SetInsertPoint(phi.getIncomingBlock(use)->getTerminator());
      mask == nullptr ? require(use) : mask->addIncoming(maskOf(use), phi.getIncomingBlock(use));
    }
    if (mask != nullptr) masks_[&phi] = mask;
  }

  /// Some operand has a mask.
  void pass(llvm::Instruction& instruction) {
    if (auto* phi = dyn_cast<llvm::PHINode>(&instruction)) return merge(*phi);
    llvm::Value* first = instruction.getOperand(0);
    if (auto* write = dyn_cast<llvm::StoreInst>(&instruction);
        write != nullptr && !write->isAtomic() && masks_.contains(first) && isStorable(*first)) {
      require(write->getPointerOperand());
      return store(*write, masks_[first]);
    }
    if (isa<llvm::ReturnInst>(instruction) && tolerance_ == Tolerance::Everything &&
        maskTypeOf(first->getType()) != nullptr && !first->getType()->isIntegerTy(1))
      return instruction.setOperand(0, emitPartly(builder_, first, masks_[first]));
    if (llvm::Value* mask = resultOf(instruction)) {
      masks_[&instruction] = mask;
      return;
    }
    if (calledName(instruction).starts_with("llvm.prefetch")) return;
    const bool hasPadding = takesStructure(&instruction);
    for (llvm::Use& operand : instruction.operands()) {
      if (masks_.contains(operand))
        hasPadding && operand->getType()->isIntegerTy() ? fillPadding(operand) : require(operand);
    }
  }

  /// In C++, only the neighbours of a bit-field that is set may be stored without a value.
  bool isStorable(const llvm::Value& value) const {
    return tolerance_ != Tolerance::BitFields || value.getName().starts_with("bf.set");
  }

  llvm::IRBuilder<> builder_;
  Tolerance tolerance_;
  llvm::DenseMap<const llvm::Value*, llvm::Value*> masks_;
  std::vector<std::pair<llvm::LoadInst*, llvm::Value*>> wideLoads_;
  std::vector<llvm::StoreInst*> wideStores_;
};

}  // namespace

void trackIndeterminates(llvm::Function& function, Tolerance tolerance) {
  // Clang's phis only join the arms of an expression, so in this order each operand comes before its use.
  std::vector<llvm::Instruction*> instructions;
  for (llvm::BasicBlock* block : llvm::ReversePostOrderTraversal<llvm::Function*>(&function)) {
    for (llvm::Instruction& instruction : *block) instructions.emplace_back(&instruction);
  }
  Tracker tracker(function, tolerance);
  for (llvm::Instruction* each : instructions) tracker.visit(*each);
  tracker.finish();
  if (tolerance != Tolerance::Everything) return;
  // Masks pass through parameters and temporaries too. Clang warns of a function that returns no value.
  for (llvm::Instruction& instruction : function.getEntryBlock()) {
    if (!isa<llvm::AllocaInst>(instruction) || has(instruction, tag::unchecked)) continue;
    mark(instruction, tag::unchecked);
    mark(instruction, tag::preset);
  }
}

}  // namespace fencepost::source
