#include "frontend/passes/vectors.hpp"

#include <llvm/IR/InstIterator.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

unsigned lengthOf(const llvm::Type* vector) {
  return llvm::cast<llvm::FixedVectorType>(vector)->getNumElements();
}

class Elements {
 public:
  explicit Elements(llvm::Instruction& place) : builder_(&place) {}

  /// What `instruction` computes, or null if it only moves vectors.
  llvm::Value* resultOf(llvm::Instruction& instruction) {
    const auto operand = [&](unsigned index) { return instruction.getOperand(index); };
    llvm::Type* type = instruction.getType();
    if (llvm::isa<llvm::ExtractElementInst>(instruction)) return at(operand(0), operand(1));
    if (llvm::isa<llvm::InsertElementInst>(instruction)) {
      return gather(type, [&](unsigned i) {
        return builder_.CreateSelect(
            builder_.CreateICmpEQ(operand(2), llvm::ConstantInt::get(operand(2)->getType(), i)), operand(1),
            at(operand(0), i));
      });
    }
    if (const auto* shuffle = llvm::dyn_cast<llvm::ShuffleVectorInst>(&instruction)) {
      const unsigned length = lengthOf(operand(0)->getType());
      return gather(type, [&](unsigned i) {
        const auto chosen = static_cast<unsigned>(std::max(shuffle->getMaskValue(i), 0));
        return at(operand(chosen / length), chosen % length);
      });
    }
    if (calledName(instruction) == "llvm.x86.sse2.pmovmskb.128") {
      llvm::Value* signs = gather(llvm::FixedVectorType::get(builder_.getInt1Ty(), 16),
                                  [&](unsigned i) { return builder_.CreateIsNeg(at(operand(0), i)); });
      return builder_.CreateZExt(builder_.CreateBitCast(signs, builder_.getInt16Ty()), type);
    }
    if (!llvm::isa<llvm::BinaryOperator, llvm::UnaryOperator, llvm::CmpInst, llvm::CastInst,
                   llvm::SelectInst>(instruction) ||
        llvm::isa<llvm::BitCastInst>(instruction) || !operand(0)->getType()->isVectorTy())
      return nullptr;
    return gather(type, [&](unsigned i) {
      llvm::Instruction* one = instruction.clone();
      one->mutateType(type->getScalarType());
      for (llvm::Use& use : one->operands()) use = at(use, i);
      return builder_.Insert(one);
    });
  }

 private:
  llvm::IntegerType* integerFor(const llvm::Type* type) {
    return builder_.getIntNTy(static_cast<unsigned>(type->getPrimitiveSizeInBits().getFixedValue()));
  }

  llvm::Value* at(llvm::Value* vector, unsigned index) { return at(vector, builder_.getInt32(index)); }
  llvm::Value* at(llvm::Value* vector, llvm::Value* index) {
    llvm::Type* element = vector->getType()->getScalarType();
    if (llvm::isa<llvm::UndefValue>(vector)) return llvm::Constant::getNullValue(element);
    llvm::IntegerType* whole = integerFor(vector->getType());
    llvm::Value* distance = builder_.CreateZExtOrTrunc(
        builder_.CreateMul(builder_.CreateZExtOrTrunc(index, builder_.getInt32Ty()),
                           builder_.getInt32(element->getScalarSizeInBits())),
        whole);
    return builder_.CreateBitCast(
        builder_.CreateTrunc(builder_.CreateLShr(bitsOf(vector), distance), integerFor(element)), element);
  }

  /// Folding would make a constant that the lowering cannot read.
  llvm::Value* bitsOf(llvm::Value* vector) {
    return builder_.Insert(new llvm::BitCastInst(vector, integerFor(vector->getType())));
  }

  template <class Element>
  llvm::Value* gather(llvm::Type* type, Element element) {
    llvm::Value* whole = llvm::Constant::getNullValue(integerFor(type));
    for (unsigned i = 0; i < lengthOf(type); ++i) {
      llvm::Value* bits = builder_.CreateBitCast(element(i), integerFor(type->getScalarType()));
      whole = builder_.CreateOr(builder_.CreateShl(builder_.CreateZExt(bits, whole->getType()),
                                                   std::uint64_t{i} * type->getScalarSizeInBits()),
                                whole);
    }
    return builder_.Insert(new llvm::BitCastInst(whole, type));
  }

  llvm::IRBuilder<> builder_;
};

}  // namespace

void scalariseVectors(llvm::Function& function) {
  const auto isVector = [](const llvm::Value* value) { return value->getType()->isVectorTy(); };
  const auto hasPointers = [](const llvm::Value* value) {
    return value->getType()->isVectorTy() && value->getType()->isPtrOrPtrVectorTy();
  };
  for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
    if (llvm::none_of(instruction.operand_values(), isVector) || hasPointers(&instruction) ||
        llvm::any_of(instruction.operand_values(), hasPointers))
      continue;
    llvm::Value* result = Elements(instruction).resultOf(instruction);
    if (result == nullptr) continue;
    instruction.replaceAllUsesWith(result);
    instruction.eraseFromParent();
  }
}

}  // namespace fencepost::source
