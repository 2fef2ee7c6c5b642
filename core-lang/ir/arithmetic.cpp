#include "core-lang/ir/arithmetic.hpp"

#include <bit>

#include "core-lang/ir/floats.hpp"
#include "core-lang/ir/long_integers.hpp"
#include "core-lang/ir/wide_values.hpp"

namespace fencepost {
namespace {

std::int64_t asSigned(Value value) { return static_cast<std::int64_t>(value); }

bool less(NumberType type, Value a, Value b) { return type.isSigned ? asSigned(a) < asSigned(b) : a < b; }

Value quotient(NumberType type, Value left, Value right) {
  if (right == 0) return 0;
  if (!type.isSigned) return left / right;
  return asSigned(right) == -1 ? 0 - left : static_cast<Value>(asSigned(left) / asSigned(right));
}

Value divideWide(Operator operation, bool isSigned, Value left, Value right) {
  const auto a = std::bit_cast<LongInteger>(WideValues::unpack(left));
  const auto b = std::bit_cast<LongInteger>(WideValues::unpack(right));
  const auto isNegative = [&](LongInteger number) { return isSigned && number >> (longBits - 1) != 0; };
  const auto size = [&](LongInteger number) { return isNegative(number) ? -number : number; };
  const LongInteger times = b == 0 ? 0 : size(a) / size(b);
  const LongInteger whole = isNegative(a) == isNegative(b) ? times : -times;
  return WideValues::pack(
      std::bit_cast<WideValue>(operation == Operator::WideDivide ? whole : a - whole * b));
}

Value computeInteger(Operator operation, NumberType type, Value a, Value b) {
  switch (operation) {
    case Operator::Replace: return b;
    case Operator::Add: return a + b;
    case Operator::Subtract: return a - b;
    case Operator::Multiply: return a * b;
    case Operator::MultiplyHigh:
      return static_cast<Value>(__extension__ static_cast<unsigned __int128>(a) * b >> 64U);
    case Operator::Divide: return quotient(type, a, b);
    case Operator::Remainder: return a - quotient(type, a, b) * b;
    case Operator::And: return a & b;
    case Operator::Or: return a | b;
    case Operator::Xor: return a ^ b;
    case Operator::Nand: return ~(a & b);
    case Operator::ShiftLeft: return a << (b % 64);
    case Operator::ShiftRight:
      return type.isSigned ? static_cast<Value>(asSigned(a) >> (b % 64)) : a >> (b % 64);
    case Operator::Minimum: return less(type, a, b) ? a : b;
    case Operator::Maximum: return less(type, a, b) ? b : a;
    case Operator::Advance: return Address{a}.advanced(b).bits;
    case Operator::CountUp: return asSigned(a) < 0 ? a : a + 1;
    case Operator::CountDown: return a == 0 ? 0 : a - 1;
    default: return a;
  }
}

}  // namespace

bool overflows(Operator operation, NumberType type, Value left, Value right) {
  const std::int64_t a = asSigned(wrap(left, type));
  const std::int64_t b = asSigned(wrap(right, type));
  std::int64_t exact = 0;
  if (operation == Operator::Add        ? __builtin_add_overflow(a, b, &exact)
      : operation == Operator::Subtract ? __builtin_sub_overflow(a, b, &exact)
                                        : __builtin_mul_overflow(a, b, &exact))
    return true;
  return asSigned(wrap(static_cast<Value>(exact), type)) != exact;
}

Value compute(Operator operation, NumberType type, Value left, Value right) {
  if (operation >= Operator::WideDivide) [[unlikely]] {
    return operation >= Operator::FloatAdd ? computeFloat(operation, type, left, right)
                                           : divideWide(operation, type.isSigned, left, right);
  }
  if (type.bits == longBits) [[unlikely]]
    return computeLong(operation, type.isSigned, left, right);
  const Value a = wrap(left, type);
  const Value b = wrap(right, type);
  switch (operation) {
    case Operator::Equal: return static_cast<Value>(a == b);
    case Operator::NotEqual: return static_cast<Value>(a != b);
    case Operator::Less: return static_cast<Value>(less(type, a, b));
    case Operator::LessEqual: return static_cast<Value>(!less(type, b, a));
    default: return wrap(computeInteger(operation, type, a, b), type);
  }
}

}  // namespace fencepost
