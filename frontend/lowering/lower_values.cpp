// Arithmetic, comparisons, conversions and addresses.
#include <llvm/ADT/MapVector.h>
#include <llvm/Config/llvm-config.h>

#include "core-lang/ir/math.hpp"
#include "frontend/lowering/function_lowering.hpp"

namespace fencepost::source {
namespace {

NumberType withSign(NumberType type, bool isSigned) { return {.bits = type.bits, .isSigned = isSigned}; }

}  // namespace

std::pair<Operator, bool> operatorFor(llvm::Instruction::BinaryOps opcode) {
  using enum llvm::Instruction::BinaryOps;
  switch (opcode) {
    case Add: return {Operator::Add, false};
    case Sub: return {Operator::Subtract, false};
    case Mul: return {Operator::Multiply, false};
    case SDiv:
    case UDiv: return {Operator::Divide, opcode == UDiv};
    case SRem:
    case URem: return {Operator::Remainder, opcode == URem};
    case Shl: return {Operator::ShiftLeft, false};
    case AShr:
    case LShr: return {Operator::ShiftRight, opcode == LShr};
    case And: return {Operator::And, false};
    case Or: return {Operator::Or, false};
    case Xor: return {Operator::Xor, false};
    case FAdd: return {Operator::FloatAdd, false};
    case FSub: return {Operator::FloatSubtract, false};
    case FMul: return {Operator::FloatMultiply, false};
    case FDiv: return {Operator::FloatDivide, false};
    default: return {mathOperator("fmod").value_or(Operator::FloatDivide), false};
  }
}

void FunctionLowering::visitBinaryOperator(llvm::BinaryOperator& operation) {
  const auto [which, isUnsigned] = operatorFor(operation.getOpcode());
  const NumberType type = numberTypeOf(*operation.getType());
  const Operand left = operandOf(operation.getOperand(0));
  alias(operation, computeFor(operation, which, isUnsigned ? withSign(type, false) : type, left,
                              operandOf(operation.getOperand(1))));
}

void FunctionLowering::visitUnaryOperator(llvm::UnaryOperator& negation) {
  const NumberType type = numberTypeOf(*negation.getType());
  alias(negation, compute(Operator::Xor, type, operandOf(negation.getOperand(0)),
                          Operand::of(Value{1} << (type.bits - 1U))));
}

void FunctionLowering::visitICmpInst(llvm::ICmpInst& comparison) {
  const llvm::CmpInst::Predicate predicate = comparison.getPredicate();
  Operand left = operandOf(comparison.getOperand(0));
  Operand right = operandOf(comparison.getOperand(1));
  if (llvm::ICmpInst::isGT(predicate) || llvm::ICmpInst::isGE(predicate)) std::swap(left, right);
  Operator which = comparison.isStrictPredicate() ? Operator::Less : Operator::LessEqual;
  if (comparison.isEquality())
    which = predicate == llvm::CmpInst::ICMP_EQ ? Operator::Equal : Operator::NotEqual;
  alias(comparison,
        computeFor(comparison, which,
                   withSign(numberTypeOf(*comparison.getOperand(0)->getType()), comparison.isSigned()), left,
                   right));
}

// LLVM's predicates are masks of the four results that FloatCompare gives.
void FunctionLowering::visitFCmpInst(llvm::FCmpInst& comparison) {
  const llvm::Type& type = *comparison.getOperand(0)->getType();
  const Operand left = realOf(comparison.getOperand(0));
  const Operand order = compute(Operator::FloatCompare,
                                type.isX86_FP80Ty() ? NumberType{.bits = extendedBits} : numberTypeOf(type),
                                left, realOf(comparison.getOperand(1)));
  alias(comparison,
        compute(Operator::NotEqual, {},
                compute(Operator::And, {}, order, Operand::of(Value{comparison.getPredicate()}))));
}

void FunctionLowering::visitCastInst(llvm::CastInst& cast) {
  using enum llvm::Instruction::CastOps;
  if (llvm::isa<llvm::BitCastInst>(cast) && isWide(*cast.getSrcTy())) {
    const Operands words = operandsOf(cast.getOperand(0));
    values_[&cast] = words;
    return;
  }
  const NumberType from = numberTypeOf(*cast.getSrcTy());
  const NumberType to = numberTypeOf(*cast.getDestTy());
  const llvm::Instruction::CastOps opcode = cast.getOpcode();
  Operand value = operandOf(cast.getOperand(0));
  if (opcode == FPTrunc || opcode == FPExt)
    return alias(cast, compute(Operator::FloatResize, to, value, Operand::of(Value{from.bits})));
  if (opcode == FPToSI || opcode == FPToUI)
    return alias(cast, compute(Operator::Convert, to, compute(Operator::FloatToInteger, from, value)));
  const bool isSigned = opcode == SExt || opcode == SIToFP;
  if (from.bits < 64 && opcode != Trunc) value = compute(Operator::Convert, withSign(from, isSigned), value);
  if (opcode == SIToFP || opcode == UIToFP)
    return alias(cast, compute(Operator::FloatFromInteger, withSign(to, isSigned), value));
  alias(cast, to.bits < from.bits ? computeFor(cast, Operator::Convert, to, value) : value);
}

void FunctionLowering::visitFreezeInst(llvm::FreezeInst& freeze) {
  const Operands operands = operandsOf(freeze.getOperand(0));
  values_[&freeze] = operands;
}

void FunctionLowering::visitSelectInst(llvm::SelectInst& select) {
  const Operand condition = operandOf(select.getCondition());
  const Operands whenTrue = operandsOf(select.getTrueValue());
  const Operands whenFalse = operandsOf(select.getFalseValue());
  Register result = define(select);
  for (std::size_t i = 0; i < whenTrue.size(); ++i) {
    emit({.opcode = Opcode::Select,
          .result = std::exchange(result, result.next()),
          .a = condition,
          .b = whenTrue[i],
          .c = whenFalse[i]});
  }
}

void FunctionLowering::visitGetElementPtrInst(llvm::GetElementPtrInst& element) {
#if LLVM_VERSION_MAJOR < 20
  llvm::MapVector<llvm::Value*, llvm::APInt> strides;
#else
  llvm::SmallMapVector<llvm::Value*, llvm::APInt, 4> strides;
#endif
  llvm::APInt offset(64, 0);
  if (element.getType()->isVectorTy() || !element.collectOffset(layout_, 64, strides, offset))
    throw NotModelled("a vector of addresses");
  Operand distance = Operand::of(offset.getZExtValue());
  for (const auto& [index, stride] : strides) {
    const Operand signedIndex = compute(Operator::Convert, numberTypeOf(*index->getType()), operandOf(index));
    const Operand step = compute(Operator::Multiply, {}, signedIndex, Operand::of(stride.getZExtValue()));
    distance = distance == Operand{} ? step : compute(Operator::Add, {}, distance, step);
  }
  const Operand start = operandOf(element.getPointerOperand());
  alias(element, distance == Operand{} ? start : compute(Operator::Advance, {}, start, distance));
}

std::size_t FunctionLowering::leafIndex(llvm::Type* type, llvm::ArrayRef<unsigned> path) const {
  std::size_t index = 0;
  for (const unsigned step : path) {
    const auto part = [&](unsigned i) { return type->getContainedType(type->isStructTy() ? i : 0); };
    for (unsigned i = 0; i < step; ++i) index += leavesOf(part(i)).size();
    type = part(step);
  }
  return index;
}

void FunctionLowering::visitExtractValueInst(llvm::ExtractValueInst& extract) {
  const Operands whole = operandsOf(extract.getAggregateOperand());
  const auto* const first =
      whole.begin() + leafIndex(extract.getAggregateOperand()->getType(), extract.getIndices());
  values_[&extract] = Operands(first, first + leavesOf(extract.getType()).size());
}

void FunctionLowering::visitInsertValueInst(llvm::InsertValueInst& insert) {
  Operands whole = operandsOf(insert.getAggregateOperand());
  llvm::copy(operandsOf(insert.getInsertedValueOperand()),
             whole.begin() + leafIndex(insert.getType(), insert.getIndices()));
  values_[&insert] = whole;
}

}  // namespace fencepost::source
