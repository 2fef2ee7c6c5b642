// `long double`, in the x87's format. Two registers hold its significand, and its sign and exponent.
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/lowering/function_lowering.hpp"

namespace fencepost::source {
namespace {

constexpr NumberType extended{.bits = extendedBits};
constexpr NumberType signAndExponent{.bits = 16, .isSigned = false};
constexpr Value extendedSign = 0x8000;

}  // namespace

Operand FunctionLowering::realOf(llvm::Value* value) {
  if (!value->getType()->isX86_FP80Ty()) return operandOf(value);
  const Operands words = operandsOf(value);
  return packed({words[0], compute(Operator::Convert, signAndExponent, words[1])});
}

FunctionLowering::Operands FunctionLowering::computeReal(Operator operation, llvm::Type* type, Operand left,
                                                         Operand right) {
  if (type->isX86_FP80Ty()) return unpacked(compute(operation, extended, left, right));
  return {compute(operation, numberTypeOf(*type), left, right)};
}

FunctionLowering::Operands FunctionLowering::convertExtended(llvm::CastInst& cast) {
  llvm::Value* source = cast.getOperand(0);

  if (llvm::isa<llvm::FPExtInst, llvm::FPTruncInst>(cast)) {
    const Value bits = cast.getSrcTy()->isX86_FP80Ty() ? extendedBits : numberTypeOf(*cast.getSrcTy()).bits;
    return computeReal(Operator::FloatResize, cast.getDestTy(), realOf(source), Operand::of(bits));
  }
  if (cast.getSrcTy()->isX86_FP80Ty())
    return {compute(Operator::Convert, numberTypeOf(*cast.getDestTy()),
                    compute(Operator::FloatToInteger, extended, realOf(source)))};
  const bool isSigned = llvm::isa<llvm::SIToFPInst>(cast);
  const Operand integer =
      compute(Operator::Convert, {.bits = numberTypeOf(*cast.getSrcTy()).bits, .isSigned = isSigned},
              operandOf(source));
  return unpacked(compute(Operator::FloatFromInteger, {.bits = extendedBits, .isSigned = isSigned}, integer));
}

bool FunctionLowering::lowerExtended(llvm::Instruction& instruction) {
  const auto isExtended = [](const llvm::Value* value) { return value->getType()->isX86_FP80Ty(); };
  if (!isExtended(&instruction) && llvm::none_of(instruction.operand_values(), isExtended)) return false;
  const auto real = [&](unsigned index) { return realOf(instruction.getOperand(index)); };
  const auto* call = llvm::dyn_cast<llvm::IntrinsicInst>(&instruction);
  const llvm::Intrinsic::ID id = call == nullptr ? llvm::Intrinsic::not_intrinsic : call->getIntrinsicID();
  Operands result;
  if (auto* cast = llvm::dyn_cast<llvm::CastInst>(&instruction);
      cast != nullptr && !llvm::isa<llvm::BitCastInst>(cast)) {
    result = convertExtended(*cast);
  } else if (auto* operation = llvm::dyn_cast<llvm::BinaryOperator>(&instruction)) {
    const Operand left = real(0);
    result = computeReal(operatorFor(operation->getOpcode()).first, operation->getType(), left, real(1));
  } else if (llvm::isa<llvm::UnaryOperator>(instruction) || id == llvm::Intrinsic::fabs) {
    result = operandsOf(instruction.getOperand(0));
    result[1] = call == nullptr
                    ? compute(Operator::Xor, signAndExponent, result[1], Operand::of(extendedSign))
                    : compute(Operator::And, signAndExponent, result[1], Operand::of(extendedSign - 1));
  } else if (id == llvm::Intrinsic::fmuladd) {
    const Operand left = real(0);
    const Operand product = compute(Operator::FloatMultiply, extended, left, real(1));
    result = computeReal(Operator::FloatAdd, instruction.getType(), product, real(2));
  } else {
    return false;
  }
  values_[&instruction] = result;
  return true;
}

}  // namespace fencepost::source
