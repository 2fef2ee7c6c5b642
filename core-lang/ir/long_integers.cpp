#include "core-lang/ir/long_integers.hpp"

#include <mutex>
#include <unordered_map>

#include <fmt/format.h>

#include "base/hash.hpp"

namespace fencepost {
namespace {

__extension__ using SignedLong = __int128;

constexpr unsigned hashBits = 56;
constexpr Value hashMark = 0x81;

struct Hashes {
  std::mutex mutex;
  std::unordered_map<Value, LongInteger> numbers;
};

Hashes& hashes() {
  static Hashes table;
  return table;
}

LongInteger extended(Value word) { return static_cast<LongInteger>(static_cast<std::int64_t>(word)); }

}  // namespace

Value wordOfLong(LongInteger number) {
  const auto low = static_cast<Value>(number);
  if (number == extended(low) && low >> hashBits != hashMark) return low;
  Value hash = static_cast<Value>(number >> 64U);
  for (const Value part : {Value{0}, low, Value{0}}) hash = ((hash ^ hash >> 31U) + part) * goldenRatio;
  const std::scoped_lock guard(hashes().mutex);
  for (hash >>= 64 - hashBits;; hash = (hash + 1) % (Value{1} << hashBits)) {
    const auto [entry, isNew] = hashes().numbers.try_emplace(hashMark << hashBits | hash, number);
    if (entry->second == number) return entry->first;
  }
}

LongInteger longOfWord(Value word) {
  if (word >> hashBits != hashMark) return extended(word);
  const std::scoped_lock guard(hashes().mutex);
  const auto found = hashes().numbers.find(word);
  return found == hashes().numbers.end() ? extended(word) : found->second;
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
