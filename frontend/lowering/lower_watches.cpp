// Which computations the interpreter watches, for the caveats of a verdict and for comparisons of dangling
// pointers.
#include "frontend/lowering/function_lowering.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

/// Might `start` choose a branch or an index? Not if it only becomes a pointer again.
bool mayDecide(const llvm::Instruction& start) {
  llvm::SmallPtrSet<const llvm::User*, 16> seen;
  for (llvm::SmallVector<const llvm::User*, 8> values{&start}; !values.empty();) {
    for (const llvm::User* user : values.pop_back_val()->users()) {
      if (llvm::isa<llvm::IntToPtrInst>(user) || !seen.insert(user).second) continue;
      if (!llvm::isa<llvm::BinaryOperator, llvm::CastInst, llvm::PHINode>(user)) return true;
      values.push_back(user);
    }
  }
  return false;
}

/// Is it a test of whether the user's own allocation has failed?
bool testsAllocation(const llvm::Instruction& comparison) {
  const auto isAllocation = [](const llvm::Value* value) {
    return calledName(*value).starts_with("__fencepost_allocate");
  };
  const auto isNull = [](const llvm::Value* value) { return llvm::isa<llvm::ConstantPointerNull>(value); };
  // `delete` has a test of its own.
  return llvm::isa<llvm::ICmpInst>(comparison) && !comparison.getName().starts_with("isnull") &&
         !comparison.getName().starts_with("new.isnull") &&
         llvm::any_of(comparison.operand_values(), isAllocation) &&
         llvm::any_of(comparison.operand_values(), isNull);
}

}  // namespace

Watch FunctionLowering::watchOf(const llvm::Instruction& instruction) const {
  if (inRuntime_) return Watch::Nothing;
  if (has(instruction, tag::isSigned)) return Watch::Overflow;
  const llvm::Type* type = instruction.getOperand(0)->getType();
  if (!type->isPointerTy() && !type->isIntegerTy(64)) return Watch::Nothing;
  const auto isNumber = [](const llvm::Value* value) { return llvm::isa<llvm::ConstantData>(value); };
  const bool compares = llvm::none_of(instruction.operand_values(), isNumber) && !place_.inString;
  switch (instruction.getOpcode()) {
    case llvm::Instruction::ICmp:
      if (!compares) return Watch::Nothing;
      return llvm::cast<llvm::ICmpInst>(instruction).isEquality() ? Watch::Equality : Watch::Ordering;
    case llvm::Instruction::Sub:
    case llvm::Instruction::Xor: return compares ? Watch::Equality : Watch::Nothing;
    case llvm::Instruction::Add:
    case llvm::Instruction::Or:
    case llvm::Instruction::Shl: return Watch::Nothing;
    default: return mayDecide(instruction) ? Watch::Bits : Watch::Nothing;
  }
}

Operand FunctionLowering::computeFor(llvm::Instruction& instruction, Operator operation, NumberType type,
                                     Operand left, Operand right) {
  if (!inRuntime_ && !place_.inLibrary && testsAllocation(instruction)) noteCaveat(Caveat::AllocationFailure);
  const Watch watch = watchOf(instruction);
  if (watch == Watch::Nothing) return compute(operation, type, left, right);
  const Register result = builder_.newRegister();
  emit({.operation = operation, .type = type, .watch = watch, .result = result, .a = left, .b = right});
  return Operand::of(result);
}

}  // namespace fencepost::source
