// Integers of over 64 bits, each in several registers, and 16-byte atomics. As in any register, the bits
// beyond the type's width mean nothing.
#include "frontend/lowering/function_lowering.hpp"

namespace fencepost::source {
namespace {

constexpr NumberType half{.isSigned = false};

}  // namespace

FunctionLowering::Operands FunctionLowering::wordsOf(llvm::Value* integer, bool isSigned) {
  Operands words = operandsOf(integer);
  if (const std::uint8_t bits = numberTypeOf(*leavesOf(integer->getType()).back().type).bits; bits < 64)
    words.back() = compute(Operator::Convert, {.bits = bits, .isSigned = isSigned}, words.back());
  return words;
}

Operand FunctionLowering::packed(const Operands& words) {
  const Register word = builder_.newRegister();
  emit({.opcode = Opcode::Pack, .result = word, .a = words[0], .b = words[1]});
  return Operand::of(word);
}

FunctionLowering::Operands FunctionLowering::unpacked(Operand word) {
  const Register low = builder_.newRegisters(2);
  emit({.opcode = Opcode::Unpack, .result = low, .second = low.next(), .a = word});
  return {Operand::of(low), Operand::of(low.next())};
}

bool FunctionLowering::lowerWide(llvm::Instruction& instruction) {
  const auto hasWideType = [](const llvm::Value* value) {
    return value->getType()->isIntegerTy() && isWide(*value->getType());
  };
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
  } else if (llvm::isa<llvm::TruncInst, llvm::IntToPtrInst, llvm::ZExtInst, llvm::SExtInst,
                       llvm::PtrToIntInst>(instruction)) {
    const bool isSigned = llvm::isa<llvm::SExtInst>(instruction);
    result = wordsOf(instruction.getOperand(0), isSigned);
    const Operand fill =
        isSigned ? compute(Operator::ShiftRight, {}, result.back(), Operand::of(Value{63})) : Operand{};
    result.resize(leavesOf(instruction.getType()).size(), fill);
    if (result.size() == 1)
      result[0] = compute(Operator::Convert, numberTypeOf(*instruction.getType()), result[0]);
  } else {
    return false;
  }
  values_[&instruction] = result;
  return true;
}

FunctionLowering::Operands FunctionLowering::wideOperation(llvm::BinaryOperator& operation) {
  const auto [which, isUnsigned] = operatorFor(operation.getOpcode());
  const Operands a = wordsOf(operation.getOperand(0), !isUnsigned);
  const Operands b = wordsOf(operation.getOperand(1), !isUnsigned);
  const auto on = [&](Operator each, Operand left, Operand right) {
    return compute(each, half, left, right);
  };
  Operands result;
  if (operation.isBitwiseLogicOp()) {
    for (std::size_t i = 0; i < a.size(); ++i) result.push_back(on(which, a[i], b[i]));
    return result;
  }
  if (a.size() > 2) throw NotModelled("arithmetic on an integer of over 16 bytes");
  if (operation.isIntDivRem()) {
    const Operand left = packed(a);
    return unpacked(compute(which == Operator::Divide ? Operator::WideDivide : Operator::WideRemainder,
                            {.isSigned = !isUnsigned}, left, packed(b)));
  }
  const Operand low = on(which, a[0], b[0]);
  if (which == Operator::Multiply) {
    const Operand first = on(which, a[0], b[1]);
    const Operand cross = on(Operator::Add, first, on(which, a[1], b[0]));
    return {low, on(Operator::Add, on(Operator::MultiplyHigh, a[0], b[0]), cross)};
  }
  const Operand carry =
      which == Operator::Add ? on(Operator::Less, low, a[0]) : on(Operator::Less, a[0], b[0]);
  return {low, on(which, on(which, a[1], b[1]), carry)};
}

FunctionLowering::Operands FunctionLowering::wideShift(llvm::BinaryOperator& operation) {
  const bool left = operation.getOpcode() == llvm::Instruction::Shl;
  const bool isSigned = operation.getOpcode() == llvm::Instruction::AShr;
  const Operand count = operandOf(operation.getOperand(1));
  const auto on = [&](Operator which, Operand word, Operand by) { return compute(which, half, word, by); };
  const auto number = [](Value constant) { return Operand::of(constant); };
  // Bits move from each of these words into the one before it.
  Operands words = wordsOf(operation.getOperand(0), isSigned);
  const Operand fill = isSigned ? compute(Operator::ShiftRight, {}, words.back(), number(63)) : Operand{};
  if (left) std::ranges::reverse(words);
  const auto at = [&](std::size_t index) { return index < words.size() ? words[index] : fill; };
  // First by whole words.
  const Operand skipped = on(Operator::ShiftRight, count, number(6));
  Operands moved;
  for (std::size_t i = 0; i < words.size(); ++i) {
    moved.push_back(at(i + skipped.constant));
    for (std::size_t by = 1; !skipped.isConstant() && by < words.size(); ++by) {
      const Register chosen = builder_.newRegister();
      emit({.opcode = Opcode::Select,
            .result = chosen,
            .a = on(Operator::Equal, skipped, number(by)),
            .b = at(i + by),
            .c = moved.back()});
      moved.back() = Operand::of(chosen);
    }
  }
  moved.push_back(fill);
  // Shifts count modulo 64, so the carry takes two.
  const Operator forth = left ? Operator::ShiftLeft : Operator::ShiftRight;
  const Operator back = left ? Operator::ShiftRight : Operator::ShiftLeft;
  for (std::size_t i = 0; i < words.size(); ++i) {
    words[i] = moved[i];
    if (count.isConstant() && count.constant % 64 == 0) continue;
    const Operand once = on(back, moved[i + 1], number(1));
    const Operand carried = on(back, once, on(Operator::Xor, count, number(63)));
    words[i] = on(Operator::Or, on(forth, moved[i], count), carried);
  }
  if (left) std::ranges::reverse(words);
  return words;
}

Operand FunctionLowering::wideComparison(llvm::ICmpInst& comparison) {
  Operands a = wordsOf(comparison.getOperand(0), comparison.isSigned());
  Operands b = wordsOf(comparison.getOperand(1), comparison.isSigned());
  const llvm::CmpInst::Predicate predicate = comparison.getPredicate();
  if (llvm::ICmpInst::isGT(predicate) || llvm::ICmpInst::isGE(predicate)) std::swap(a, b);
  Operand holds = compute(comparison.isEquality()          ? Operator::Equal
                          : comparison.isStrictPredicate() ? Operator::Less
                                                           : Operator::LessEqual,
                          half, a[0], b[0]);
  for (std::size_t i = 1; i < a.size(); ++i) {
    holds = compute(Operator::And, half, holds, compute(Operator::Equal, half, a[i], b[i]));
    if (comparison.isEquality()) continue;
    holds = compute(
        Operator::Or, half, holds,
        compute(Operator::Less, {.isSigned = comparison.isSigned() && i + 1 == a.size()}, a[i], b[i]));
  }
  return predicate == llvm::CmpInst::ICMP_NE ? compute(Operator::Equal, half, holds) : holds;
}

void FunctionLowering::wideAtomic(llvm::Instruction& access) {
  const auto wordFor = [&](llvm::Value* value) { return packed(operandsOf(value)); };
  Instruction in{.opcode = Opcode::Load, .type = {.bits = 128}, .alignment = 16};
  const Register result = access.getType()->isVoidTy() ? Register{} : define(access);
  if (auto* load = llvm::dyn_cast<llvm::LoadInst>(&access)) {
    in.order = orderOf(load->getOrdering());
    in.a = operandOf(load->getPointerOperand());
  } else if (auto* store = llvm::dyn_cast<llvm::StoreInst>(&access)) {
    in.opcode = Opcode::Store;
    in.order = orderOf(store->getOrdering());
    in.a = operandOf(store->getPointerOperand());
    in.b = wordFor(store->getValueOperand());
  } else if (auto* exchange = llvm::dyn_cast<llvm::AtomicCmpXchgInst>(&access)) {
    in.opcode = Opcode::CompareExchange;
    in.order = orderOf(exchange->getSuccessOrdering());
    in.failureOrder = orderOf(exchange->getFailureOrdering());
    if (exchange->isWeak()) in.variant = Variant::WeakExchange;
    in.watch = Watch::Equality;
    in.second = result.next().next();
    in.a = operandOf(exchange->getPointerOperand());
    in.b = wordFor(exchange->getCompareOperand());
    in.c = wordFor(exchange->getNewValOperand());
  } else {
    auto& update = llvm::cast<llvm::AtomicRMWInst>(access);
    if (update.getOperation() != llvm::AtomicRMWInst::Xchg)
      throw NotModelled("arithmetic on a 16-byte atomic", "write it as a compare-exchange loop");
    in.opcode = Opcode::Update;
    in.operation = Operator::Replace;
    in.order = orderOf(update.getOrdering());
    in.a = operandOf(update.getPointerOperand());
    in.b = wordFor(update.getValOperand());
  }
  const Register word = in.result = result ? builder_.newRegister() : Register{};
  emit(std::move(in));
  if (result)
    emit({.opcode = Opcode::Unpack, .result = result, .second = result.next(), .a = Operand::of(word)});
}

}  // namespace fencepost::source
