// LLVM's intrinsics.
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/lowering/function_lowering.hpp"

namespace fencepost::source {
namespace {

constexpr NumberType word{.isSigned = false};

}  // namespace

Operand FunctionLowering::countOnes(Operand value) {
  const auto with = [&](Operator operation, Operand left, Value right) {
    return compute(operation, word, left, Operand::of(right));
  };
  // Adds neighbouring fields of 1, 2 and 4 bits, and then all the bytes.
  for (const auto& [shift, mask] :
       {std::pair<Value, Value>{1, 0x5555555555555555}, {2, 0x3333333333333333}, {4, 0x0F0F0F0F0F0F0F0F}}) {
    const Operand even = with(Operator::And, value, mask);
    value = compute(Operator::Add, word, even,
                    with(Operator::And, with(Operator::ShiftRight, value, shift), mask));
  }
  return with(Operator::ShiftRight, with(Operator::Multiply, value, 0x0101010101010101), 56);
}

Operand FunctionLowering::byteSwapped(Operand value, unsigned bits) {
  Operand swapped;
  for (Value shift = 0; shift < bits; shift += 8) {
    const Operand byte = compute(Operator::Convert, {.bits = 8, .isSigned = false},
                                 compute(Operator::ShiftRight, word, value, Operand::of(shift)));
    swapped =
        compute(Operator::Or, word, byte, compute(Operator::ShiftLeft, word, swapped, Operand::of(Value{8})));
  }
  return swapped;
}

// The bits of the mask are the two kinds of NaN, and then the classes from minus to plus infinity.
void FunctionLowering::lowerFloatClass(llvm::IntrinsicInst& call) {
  const bool isExtended = call.getArgOperand(0)->getType()->isX86_FP80Ty();
  const Operands words = operandsOf(call.getArgOperand(0));
  // The class of a long double shows in its sign, its exponent and one bit for whether it has a fraction.
  const NumberType type{
      .bits = isExtended ? std::uint8_t{17} : numberTypeOf(*call.getArgOperand(0)->getType()).bits,
      .isSigned = false};
  const Value sign = Value{1} << (type.bits - 1U);
  const Value leastNormal = Value{1} << (isExtended ? 1U : type.bits == 32 ? 23U : 52U);
  Operand value = words.back();
  if (isExtended) {
    const Operand hasFraction =
        compute(Operator::NotEqual, word, compute(Operator::Add, word, words[0], words[0]));
    value = compute(Operator::Or, type, compute(Operator::Add, type, value, value), hasFraction);
  }
  const Operand size = compute(Operator::And, type, value, Operand::of(sign - 1));
  Operand rank;  // 0 for zero, up to 3 for infinity, and 4 for NaN.
  for (const Value bound : {Value{1}, leastNormal, sign - leastNormal, sign - leastNormal + 1})
    rank = compute(Operator::Add, word, rank, compute(Operator::LessEqual, type, Operand::of(bound), size));
  const Value mask = operandOf(call.getArgOperand(1)).constant;
  Value byRank = (mask & 3U) != 0 ? 0x210 : 0;  // Five bits for each sign.
  for (unsigned i = 0; i < 4; ++i) byRank |= (mask >> (6 + i) & 1U) << i | (mask >> (5 - i) & 1U) << (5 + i);
  const Operand negative = compute(Operator::LessEqual, type, Operand::of(sign), value);
  const Operand index =
      compute(Operator::Add, word, rank, compute(Operator::Multiply, word, negative, Operand::of(Value{5})));
  alias(call, compute(Operator::And, word, compute(Operator::ShiftRight, word, Operand::of(byRank), index),
                      Operand::of(Value{1})));
}

void FunctionLowering::lowerOverflow(llvm::WithOverflowInst& call) {
  const NumberType type{.bits = numberTypeOf(*call.getLHS()->getType()).bits, .isSigned = call.isSigned()};
  const Operand a = operandOf(call.getLHS());
  const Operand b = operandOf(call.getRHS());
  if (call.getBinaryOp() == llvm::Instruction::Mul) {
    const Operand product = compute(Operator::Multiply, type, a, b);
    const Operand differs = compute(Operator::NotEqual, type, compute(Operator::Divide, type, product, a), b);
    Operand overflows = compute(Operator::And, word, differs, compute(Operator::NotEqual, type, a));
    if (call.isSigned()) {
      // The quotient of -1 times the least number wraps too.
      const Operand isLeast = compute(Operator::Equal, type, b, Operand::of(Value{1} << (type.bits - 1U)));
      overflows = compute(
          Operator::Or, word, overflows,
          compute(Operator::And, word, isLeast, compute(Operator::Equal, type, a, Operand::of(~Value{0}))));
    }
    values_[&call] = {product, overflows};
    return;
  }
  // Without overflow, the result moves from a in the direction that the sign of b gives.
  const bool adds = call.getBinaryOp() == llvm::Instruction::Add;
  const Operand result = compute(adds ? Operator::Add : Operator::Subtract, type, a, b);
  const Operand backwards =
      adds ? compute(Operator::Less, type, result, a) : compute(Operator::Less, type, a, result);
  const Operand overflows = compute(Operator::Xor, word, backwards, compute(Operator::Less, type, b));
  values_[&call] = {result, overflows};
}

void FunctionLowering::lowerIntrinsic(llvm::IntrinsicInst& call) {
  namespace id = llvm::Intrinsic;
  if (call.isLifetimeStartOrEnd()) return lowerLifetime(call);
  if (auto* checked = llvm::dyn_cast<llvm::WithOverflowInst>(&call)) return lowerOverflow(*checked);
  const auto argument = [&](unsigned index) { return operandOf(call.getArgOperand(index)); };
  const auto type = [&] { return NumberType{.bits = numberTypeOf(*call.getType()).bits, .isSigned = false}; };
  const auto ones = [&] { return Operand::of(wrap(~Value{0}, type())); };
  switch (call.getIntrinsicID()) {
    case id::trap:
    case id::debugtrap: return emit({.opcode = Opcode::Halt, .errorKind = ErrorKind::Abort});
    case id::assume: return builder_.check(argument(0), ErrorKind::Unreachable);
    case id::prefetch:
    case id::experimental_noalias_scope_decl: return;
    case id::stacksave: return emit({.opcode = Opcode::CountLocals, .result = define(call)});
    case id::stackrestore: return emit({.opcode = Opcode::EndLocals, .a = argument(0)});
    case id::is_constant: return alias(call, {});
    case id::expect:
    case id::threadlocal_address:
    case id::launder_invariant_group: return alias(call, argument(0));
    case id::fabs:
      return alias(call, compute(Operator::And, type(), argument(0), Operand::of(ones().constant >> 1U)));
    case id::fmuladd:
      return alias(call,
                   compute(Operator::FloatAdd, type(),
                           compute(Operator::FloatMultiply, type(), argument(0), argument(1)), argument(2)));
    case id::smin:
    case id::smax:
    case id::umin:
    case id::umax: {
      const llvm::CmpInst::Predicate wins = llvm::cast<llvm::MinMaxIntrinsic>(call).getPredicate();
      return alias(call, compute(llvm::ICmpInst::isLT(wins) ? Operator::Minimum : Operator::Maximum,
                                 {.bits = type().bits, .isSigned = llvm::CmpInst::isSigned(wins)},
                                 argument(0), argument(1)));
    }
    case id::abs: {
      const NumberType number{.bits = type().bits};
      const Register negated = builder_.newRegister();
      emit({.operation = Operator::Subtract,
            .type = number,
            .watch = Watch::Overflow,
            .result = negated,
            .b = argument(0)});
      return alias(call, compute(Operator::Maximum, number, argument(0), Operand::of(negated)));
    }
    case id::bswap: return alias(call, byteSwapped(argument(0), type().bits));
    case id::fshl:
    case id::fshr: {
      const Operand bits = Operand::of(Value{type().bits});
      const Operand count = compute(Operator::Remainder, type(), argument(2), bits);
      const Operand rest = compute(Operator::Subtract, word, bits, count);
      const bool left = call.getIntrinsicID() == id::fshl;
      const Operand joined = compute(Operator::Or, type(),
                                     compute(Operator::ShiftLeft, type(), argument(0), left ? count : rest),
                                     compute(Operator::ShiftRight, type(), argument(1), left ? rest : count));
      return emit({.opcode = Opcode::Select,
                   .result = define(call),
                   .a = count,
                   .b = joined,
                   .c = argument(left ? 0 : 1)});
    }
    case id::is_fpclass: return lowerFloatClass(call);
    case id::ctpop: return alias(call, countOnes(compute(Operator::Convert, type(), argument(0))));
    case id::cttz: {
      const Operand below = compute(Operator::Add, type(), argument(0), ones());
      return alias(call, countOnes(compute(Operator::And, type(), below,
                                           compute(Operator::Xor, type(), argument(0), ones()))));
    }
    case id::ctlz: {
      Operand smeared = argument(0);
      for (Value shift = 1; shift < type().bits; shift *= 2)
        smeared = compute(Operator::Or, type(), smeared,
                          compute(Operator::ShiftRight, type(), smeared, Operand::of(shift)));
      return alias(call, countOnes(compute(Operator::Xor, type(), smeared, ones())));
    }
    case id::objectsize: return alias(call, argument(1) == Operand{} ? ones() : Operand{});
    case id::ptrmask: return alias(call, compute(Operator::And, word, argument(0), argument(1)));
    default: break;
  }
  const llvm::StringRef name = call.getCalledFunction()->getName();
  if (name == "llvm.x86.sse2.mfence") return emit({.opcode = Opcode::Fence, .order = Order::SeqCst});
  const llvm::StringRef function = name.split('.').second.split('.').first;
  if (name == "llvm.x86.sse2.lfence" || name == "llvm.x86.sse.sfence")
    return emit(
        {.opcode = Opcode::Fence, .order = name.ends_with("lfence") ? Order::Acquire : Order::Release});
  if (lowerMath(call, function == "minnum" ? "fmin" : function == "maxnum" ? "fmax" : function)) return;
  if (name != "llvm.x86.sse2.pause" && name != "llvm.aarch64.hint")
    throw NotModelled("the intrinsic '" + name.str() + "'");
}

}  // namespace fencepost::source
