// The IR's operators. All are total: front ends guard the undefined cases with a `Check`.
#pragma once

#include <cstdint>

#include "core-lang/ir/address.hpp"

namespace fencepost {

struct NumberType {
  std::uint8_t bits = 64;
  bool isSigned = true;
  /// Litmus tests keep pointers in `int`s, so there an address is never cut to size.
  bool keepsAddresses = false;

  constexpr auto operator<=>(const NumberType&) const = default;
};

/// The `bits` of a `long double`, which has the x87's format.
inline constexpr std::uint8_t extendedBits = 80;

enum class Operator : std::uint8_t {
  Convert,  ///< The left operand.
  Replace,  ///< The right operand.
  Add,
  Subtract,
  Multiply,
  MultiplyHigh,  ///< The upper 64 bits of an unsigned product.
  Divide,
  Remainder,
  And,
  Or,
  Xor,
  Nand,
  ShiftLeft,
  ShiftRight,
  Minimum,
  Maximum,
  Advance,    ///< Pointer arithmetic: see `Address::advanced`.
  CountUp,    ///< The left operand plus one, unless it is negative.
  CountDown,  ///< The left operand less one, but not below 0.
  Lengthen,   ///< From 64 bits, with the type's sign, to 128. See long_integers.hpp.
  Shorten,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  // The operands and results of these two are `WideValues`.
  WideDivide,
  WideRemainder,
  // The operands of these are the bits of a float or a double, or a `long double` as one of `WideValues`.
  FloatAdd,
  FloatSubtract,
  FloatMultiply,
  FloatDivide,
  FloatCompare,  ///< 1 if equal, 2 if greater, 4 if less, 8 if unordered.
  FloatResize,   ///< To the type's precision, from one of as many bits as the right operand says.
  FloatFromInteger,
  FloatToInteger,
  FloatCharacter,  ///< One character of a number as `printf` writes it. The right operand is a `FloatFormat`.
  FloatFromText,   ///< As `strtod` reads it. The text is a chain of `WideValues`: the rest, and the last
                   ///< letter.
  FloatFunction,   ///< This and those above it are the functions of math.hpp.
};

/// `value` cut to the type's width and extended again by its sign.
constexpr Value wrap(Value value, NumberType type) {
  if (type.bits >= 64 || (type.keepsAddresses && Address{value}.isGlobal())) return value;
  const unsigned spare = 64U - type.bits;
  value <<= spare;
  return type.isSigned ? static_cast<Value>(static_cast<std::int64_t>(value) >> spare) : value >> spare;
}

/// Is the sum, difference or product outside the range of the signed `type`?
bool overflows(Operator operation, NumberType type, Value left, Value right);

/// Converts both operands to `type`, applies the operator, and wraps the result.
Value compute(Operator operation, NumberType type, Value left, Value right);

}  // namespace fencepost
