#include "frontend/passes/checks.hpp"

#include <llvm/ADT/StringSwitch.h>

#include "core-lang/ir/arithmetic.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

std::optional<ErrorKind> reportedBy(const llvm::BasicBlock& handler) {
  llvm::StringRef name = calledName(handler.front());
  if (!name.consume_front("__ubsan_handle_")) return std::nullopt;
  return llvm::StringSwitch<ErrorKind>(name)
      .StartsWith("out_of_bounds", ErrorKind::OutOfBounds)
      .StartsWith("divrem", ErrorKind::DivisionByZero)
      .StartsWith("shift", ErrorKind::InvalidShift)
      .StartsWith("float_cast", ErrorKind::InvalidConversion)
      .Default(ErrorKind::InvalidArgument);
}

/// Does the block begin by indexing a whole variable? The access is then checked, and the report has a name.
bool indexesVariable(const llvm::BasicBlock& block) {
  const auto first = llvm::find_if(block, [](const llvm::Instruction& each) { return !each.isCast(); });
  const auto* element = llvm::dyn_cast<llvm::GetElementPtrInst>(&*first);
  if (element == nullptr) return false;
  if (const auto* local = llvm::dyn_cast<llvm::AllocaInst>(element->getPointerOperand()))
    return local->getAllocatedType() == element->getSourceElementType();
  const auto* global = llvm::dyn_cast<llvm::GlobalVariable>(element->getPointerOperand());
  return global != nullptr && global->getValueType() == element->getSourceElementType();
}

void checkSanitizerBranch(llvm::BranchInst& branch) {
  const std::optional<ErrorKind> errorKind =
      branch.isConditional() ? reportedBy(*branch.getSuccessor(1)) : std::nullopt;
  if (!errorKind) return;
  llvm::IRBuilder<> builder(&branch);
  if (errorKind != ErrorKind::OutOfBounds || !indexesVariable(*branch.getSuccessor(0)))
    emitCheck(builder, branch.getCondition(), *errorKind);
  branch.setCondition(builder.getTrue());
}

/// Clang sends every order that it has no case for to a relaxed access. The cases are the other valid orders.
void checkOrderSwitch(llvm::SwitchInst& choice) {
  const llvm::BasicBlock& relaxed = *choice.getDefaultDest();
  const auto isOrdered = [](const llvm::Instruction& each) {
    return each.isAtomic() || llvm::isa<llvm::SwitchInst>(each);
  };
  if (!relaxed.getName().starts_with("monotonic") || llvm::none_of(relaxed, isOrdered)) return;
  llvm::IRBuilder<> builder(&choice);
  llvm::Value* valid = builder.CreateIsNull(choice.getCondition());
  for (const auto& each : choice.cases())
    valid = builder.CreateOr(valid, builder.CreateICmpEQ(choice.getCondition(), each.getCaseValue()));
  if (relaxed.getName().starts_with("monotonic_fail")) {
    emitCall(builder, "check_failure_order", {valid});
  } else {
    emitCheck(builder, valid, ErrorKind::InvalidOrder);
  }
}

}  // namespace

void checkArithmetic(llvm::BinaryOperator& operation) {
  auto* type = llvm::dyn_cast<llvm::IntegerType>(operation.getType());
  if (type == nullptr) return;
  if (llvm::isa<llvm::OverflowingBinaryOperator>(operation) && operation.hasNoSignedWrap() &&
      !operation.isShift() && !has(operation, tag::runtime))
    mark(operation, tag::isSigned);
  // Arithmetic wraps, so nothing may be deduced from the absence of overflow.
  operation.dropPoisonGeneratingFlags();
  llvm::IRBuilder<> builder(&operation);
  llvm::Value* right = operation.getOperand(1);
  if (operation.isShift())
    emitCheck(builder, builder.CreateICmpULT(right, llvm::ConstantInt::get(type, type->getBitWidth())),
              ErrorKind::InvalidShift);
  if (!operation.isIntDivRem()) return;
  emitCheck(builder, builder.CreateIsNotNull(right), ErrorKind::DivisionByZero);
  if (operation.getOpcode() == llvm::Instruction::UDiv || operation.getOpcode() == llvm::Instruction::URem)
    return;
  llvm::Value* notLeast = builder.CreateICmpNE(
      operation.getOperand(0), builder.getInt(llvm::APInt::getSignedMinValue(type->getBitWidth())));
  emitCheck(builder,
            builder.CreateOr(notLeast, builder.CreateICmpNE(right, llvm::Constant::getAllOnesValue(type))),
            ErrorKind::DivisionOverflow);
}

void checkBranches(llvm::Function& function) {
  for (llvm::BasicBlock& block : function) {
    if (auto* branch = llvm::dyn_cast<llvm::BranchInst>(block.getTerminator())) checkSanitizerBranch(*branch);
    if (auto* choice = llvm::dyn_cast<llvm::SwitchInst>(block.getTerminator())) checkOrderSwitch(*choice);
  }
}

void noteFoldedOverflow(llvm::Instruction& instruction) {
  if (!instruction.isBinaryOp() || !has(instruction, tag::isSigned)) return;
  const auto* left = llvm::dyn_cast<llvm::ConstantInt>(instruction.getOperand(0));
  const auto* right = llvm::dyn_cast<llvm::ConstantInt>(instruction.getOperand(1));
  if (left == nullptr || right == nullptr || left->getBitWidth() > 64) return;
  Operator operation = instruction.getOpcode() == llvm::Instruction::Add ? Operator::Add : Operator::Multiply;
  if (instruction.getOpcode() == llvm::Instruction::Sub) operation = Operator::Subtract;
  if (!overflows(operation, {.bits = static_cast<std::uint8_t>(left->getBitWidth())}, left->getZExtValue(),
                 right->getZExtValue()))
    return;
  llvm::IRBuilder<> builder(&instruction);
  emitCaveat(builder, Caveat::SignedOverflow);
}

}  // namespace fencepost::source
