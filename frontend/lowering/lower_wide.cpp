// 16-byte integers, each in two registers, and 16-byte atomics.
#include "frontend/lowering/function_lowering.hpp"

namespace fencepost::source {
namespace {

constexpr NumberType half{.isSigned = false};

}  // namespace

bool FunctionLowering::lowerWide(llvm::Instruction& instruction) {
  const auto hasWideType = [](const llvm::Value* value) { return isWide(*value->getType()); };
  if (!hasWideType(&instruction) && llvm::none_of(instruction.operand_values(), hasWideType)) return false;
  if (instruction.isAtomic()) {
    // An atomic access to a local that only this thread has is an ordinary one.
    if (private_.count(llvm::getLoadStorePointerOperand(&instruction)) != 0) return false;
    return wideAtomic(instruction), true;
  }
  Operands result;
  if (auto* operation = llvm::dyn_cast<llvm::BinaryOperator>(&instruction)) {
    result = operation->isShift() ? wideShift(*operation) : wideOperation(*operation);
  } else if (auto* comparison = llvm::dyn_cast<llvm::ICmpInst>(&instruction)) {
    result = {wideComparison(*comparison)};
  } else if (llvm::isa<llvm::TruncInst, llvm::IntToPtrInst>(instruction)) {
    result = {compute(Operator::Convert, numberTypeOf(*instruction.getType()),
                      operandOf(instruction.getOperand(0)))};
  } else if (llvm::isa<llvm::ZExtInst, llvm::SExtInst, llvm::PtrToIntInst>(instruction)) {
    const bool isSigned = llvm::isa<llvm::SExtInst>(instruction);
    const Operand low =
        compute(Operator::Convert,
                {.bits = numberTypeOf(*instruction.getOperand(0)->getType()).bits, .isSigned = isSigned},
                operandOf(instruction.getOperand(0)));
    result = {low, isSigned ? compute(Operator::ShiftRight, {}, low, Operand::of(Value{63})) : Operand{}};
  } else {
    return false;
  }
  values_[&instruction] = result;
  return true;
}

FunctionLowering::Operands FunctionLowering::wideOperation(llvm::BinaryOperator& operation) {
  const Operands a = operandsOf(operation.getOperand(0));
  const Operands b = operandsOf(operation.getOperand(1));
  const auto on = [&](Operator which, Operand left, Operand right) {
    return compute(which, half, left, right);
  };
  const auto halves = [&](Operator which) { return Operands{on(which, a[0], b[0]), on(which, a[1], b[1])}; };
  switch (operation.getOpcode()) {
    case llvm::Instruction::And: return halves(Operator::And);
    case llvm::Instruction::Or: return halves(Operator::Or);
    case llvm::Instruction::Xor: return halves(Operator::Xor);
    case llvm::Instruction::Add: {
      const Operands sum = halves(Operator::Add);
      return {sum[0], on(Operator::Add, sum[1], on(Operator::Less, sum[0], a[0]))};
    }
    case llvm::Instruction::Sub: {
      const Operands difference = halves(Operator::Subtract);
      return {difference[0], on(Operator::Subtract, difference[1], on(Operator::Less, a[0], b[0]))};
    }
    case llvm::Instruction::Mul: {
      const Operand cross =
          on(Operator::Add, on(Operator::Multiply, a[0], b[1]), on(Operator::Multiply, a[1], b[0]));
      return {on(Operator::Multiply, a[0], b[0]),
              on(Operator::Add, on(Operator::MultiplyHigh, a[0], b[0]), cross)};
    }
    default: throw NotModelled("the division of 16-byte integers");
  }
}

FunctionLowering::Operands FunctionLowering::wideShift(llvm::BinaryOperator& operation) {
  const Operands value = operandsOf(operation.getOperand(0));
  const Operand count = operandOf(operation.getOperand(1));
  const auto on = [&](Operator which, Operand left, Operand right) {
    return compute(which, half, left, right);
  };
  const auto number = [](Value constant) { return Operand::of(constant); };
  const bool left = operation.getOpcode() == llvm::Instruction::Shl;
  const bool isSigned = operation.getOpcode() == llvm::Instruction::AShr;
  const Operator forth = left ? Operator::ShiftLeft : Operator::ShiftRight;
  const Operator back = left ? Operator::ShiftRight : Operator::ShiftLeft;
  // Bits move out of the first half into the second. Shifts count modulo 64, so the carry takes two.
  const Operand first = value[left ? 0 : 1];
  const Operand moved = compute(forth, {.isSigned = isSigned}, first, count);
  const Operand carried = on(back, on(back, first, number(1)), on(Operator::Xor, count, number(63)));
  const Operand second = on(Operator::Or, on(forth, value[left ? 1 : 0], count), carried);
  const Operand fill = isSigned ? compute(Operator::ShiftRight, {}, first, number(63)) : Operand{};
  const auto byDistance = [&](Operand far, Operand near) {
    if (count.isConstant()) return count.constant >= 64 ? far : near;
    const Register result = builder_.newRegister();
    emit({.opcode = Opcode::Select,
          .result = result,
          .a = on(Operator::And, count, number(64)),
          .b = far,
          .c = near});
    return Operand::of(result);
  };
  const Operand source = byDistance(fill, moved);
  const Operand target = byDistance(moved, second);
  return left ? Operands{source, target} : Operands{target, source};
}

Operand FunctionLowering::wideComparison(llvm::ICmpInst& comparison) {
  Operands a = operandsOf(comparison.getOperand(0));
  Operands b = operandsOf(comparison.getOperand(1));
  const llvm::CmpInst::Predicate predicate = comparison.getPredicate();
  const Operand sameHigh = compute(Operator::Equal, half, a[1], b[1]);
  if (comparison.isEquality()) {
    const Operand same = compute(Operator::And, half, sameHigh, compute(Operator::Equal, half, a[0], b[0]));
    return predicate == llvm::CmpInst::ICMP_EQ ? same : compute(Operator::Equal, half, same);
  }
  if (llvm::ICmpInst::isGT(predicate) || llvm::ICmpInst::isGE(predicate)) std::swap(a, b);
  const Operand low =
      compute(comparison.isStrictPredicate() ? Operator::Less : Operator::LessEqual, half, a[0], b[0]);
  const Operand high = compute(Operator::Less, {.isSigned = comparison.isSigned()}, a[1], b[1]);
  return compute(Operator::Or, half, high, compute(Operator::And, half, sameHigh, low));
}

void FunctionLowering::wideAtomic(llvm::Instruction& access) {
  const auto packed = [&](llvm::Value* value) {
    const Operands halves = operandsOf(value);
    const Register word = builder_.newRegister();
    emit({.opcode = Opcode::Pack, .result = word, .a = halves[0], .b = halves[1]});
    return Operand::of(word);
  };
  Instruction in{.opcode = Opcode::Load, .type = {.bits = 128}, .alignment = 16};
  const Register result = access.getType()->isVoidTy() ? Register{} : define(access);
  if (auto* load = llvm::dyn_cast<llvm::LoadInst>(&access)) {
    in.order = orderOf(load->getOrdering());
    in.a = operandOf(load->getPointerOperand());
  } else if (auto* store = llvm::dyn_cast<llvm::StoreInst>(&access)) {
    in.opcode = Opcode::Store;
    in.order = orderOf(store->getOrdering());
    in.a = operandOf(store->getPointerOperand());
    in.b = packed(store->getValueOperand());
  } else if (auto* exchange = llvm::dyn_cast<llvm::AtomicCmpXchgInst>(&access)) {
    in.opcode = Opcode::CompareExchange;
    in.order = orderOf(exchange->getSuccessOrdering());
    in.failureOrder = orderOf(exchange->getFailureOrdering());
    if (exchange->isWeak()) in.variant = Variant::WeakExchange;
    in.watch = Watch::Equality;
    in.second = result.next().next();
    in.a = operandOf(exchange->getPointerOperand());
    in.b = packed(exchange->getCompareOperand());
    in.c = packed(exchange->getNewValOperand());
  } else {
    auto& update = llvm::cast<llvm::AtomicRMWInst>(access);
    if (update.getOperation() != llvm::AtomicRMWInst::Xchg)
      throw NotModelled("arithmetic on a 16-byte atomic", "write it as a compare-exchange loop");
    in.opcode = Opcode::Update;
    in.operation = Operator::Replace;
    in.order = orderOf(update.getOrdering());
    in.a = operandOf(update.getPointerOperand());
    in.b = packed(update.getValOperand());
  }
  const Register word = in.result = result ? builder_.newRegister() : Register{};
  emit(std::move(in));
  if (result)
    emit({.opcode = Opcode::Unpack, .result = result, .second = result.next(), .a = Operand::of(word)});
}

}  // namespace fencepost::source
