#include "core-lang/ir/long_integers.hpp"

#include <fmt/format.h>

#include "base/hash.hpp"
#include "core-lang/ir/wide_table.hpp"

namespace fencepost {
namespace {

__extension__ using SignedLong = __int128;

constexpr unsigned hashBits = 56;
constexpr Value hashMark = 0x81;

LongInteger extended(Value word) { return static_cast<LongInteger>(static_cast<std::int64_t>(word)); }

}  // namespace

Value wordOfLong(LongInteger number) {
  const auto low = static_cast<Value>(number);
  if (number == extended(low) && low >> hashBits != hashMark) return low;
  const auto high = static_cast<Value>(number >> 64U);
  // The words of a program's constants are in the fingerprints of stored shards, so this hash cannot change.
  Value hash = high;
  for (const Value part : {Value{0}, low, Value{0}}) hash = ((hash ^ hash >> 31U) + part) * goldenRatio;
  return internWide(WideKind::Integer, {low, high}, hashMark << hashBits | hash >> (64 - hashBits));
}

LongInteger longOfWord(Value word) {
  if (word >> hashBits != hashMark) return extended(word);
  const std::optional<WideValue> halves = findWide(WideKind::Integer, word);
  return halves ? LongInteger{(*halves)[1]} << 64U | (*halves)[0] : extended(word);
}

std::optional<std::string> longText(Value word, bool isSigned) {
  const LongInteger number = longOfWord(word);
  if (number == extended(word) && (isSigned || number == word)) return std::nullopt;
  return isSigned ? fmt::format("{}", static_cast<SignedLong>(number)) : fmt::format("{}", number);
}

Value computeLong(Operator operation, bool isSigned, Value left, Value right) {
  if (operation == Operator::Lengthen) return wordOfLong(isSigned ? extended(left) : left);
  const LongInteger a = longOfWord(left);
  const LongInteger b = longOfWord(right);
  const auto signedA = static_cast<SignedLong>(a);
  const auto signedB = static_cast<SignedLong>(b);
  const auto quotient = [&]() -> LongInteger {
    if (b == 0) return 0;
    return !isSigned ? a / b : signedB == -1 ? -a : static_cast<LongInteger>(signedA / signedB);
  };
  switch (operation) {
    case Operator::Shorten: return static_cast<Value>(a);
    case Operator::Replace: return right;
    case Operator::Add: return wordOfLong(a + b);
    case Operator::Subtract: return wordOfLong(a - b);
    case Operator::Multiply: return wordOfLong(a * b);
    case Operator::Divide: return wordOfLong(quotient());
    case Operator::Remainder: return wordOfLong(a - quotient() * b);
    case Operator::And: return wordOfLong(a & b);
    case Operator::Or: return wordOfLong(a | b);
    case Operator::Xor: return wordOfLong(a ^ b);
    case Operator::Minimum: return (isSigned ? signedA < signedB : a < b) ? left : right;
    case Operator::Maximum: return (isSigned ? signedA < signedB : a < b) ? right : left;
    case Operator::ShiftLeft: return wordOfLong(a << b % longBits);
    case Operator::ShiftRight:
      return wordOfLong(isSigned ? static_cast<LongInteger>(signedA >> b % longBits) : a >> b % longBits);
    case Operator::Equal: return static_cast<Value>(a == b);
    case Operator::NotEqual: return static_cast<Value>(a != b);
    case Operator::Less: return static_cast<Value>(isSigned ? signedA < signedB : a < b);
    case Operator::LessEqual: return static_cast<Value>(isSigned ? signedA <= signedB : a <= b);
    default: return left;
  }
}

}  // namespace fencepost
