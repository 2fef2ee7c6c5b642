#include "core-lang/ir/floats.hpp"

#include <bit>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#include "core-lang/ir/float_format.hpp"
#include "core-lang/ir/math.hpp"
#include "core-lang/ir/wide_values.hpp"

namespace fencepost {
namespace {

template <class Real>
Real decode(Value word) {
  WideValue bytes{word, 0};
  if constexpr (std::is_same_v<Real, long double>) bytes = WideValues::unpack(word);
  Real number = 0;
  std::memcpy(&number, bytes.data(), sizeof number);
  return number;
}

Value encode(float number) { return std::bit_cast<std::uint32_t>(number); }
Value encode(double number) { return std::bit_cast<Value>(number); }
Value encode(long double number) {
  WideValue bytes{};
  std::memcpy(bytes.data(), &number, std::min<std::size_t>(extendedBits / 8, sizeof number));
  return WideValues::pack(bytes);
}

Value characterOf(long double number, FloatFormat format) {
  const auto conversion = static_cast<char>(format.conversion);
  if (std::string_view("aAeEfFgG").find(conversion) == std::string_view::npos) return 0;
  const std::string start = format.alternative != 0 ? "%#.*" : "%.*";
  std::string text(format.index + 2U, '\0');
  if (format.isLong != 0) {
    std::snprintf(text.data(), text.size(), (start + 'L' + conversion).c_str(), format.precision, number);
  } else {
    std::snprintf(text.data(), text.size(), (start + conversion).c_str(), format.precision,
                  static_cast<double>(number));
  }
  return static_cast<unsigned char>(text[format.index]);
}

template <class Real>
Real parse(Value chain) {
  std::string text;
  for (; chain != 0; chain = WideValues::unpack(chain)[0])
    text.insert(text.begin(), static_cast<char>(WideValues::unpack(chain)[1]));
  if constexpr (std::is_same_v<Real, float>)
    return std::strtof(text.c_str(), nullptr);
  else if constexpr (std::is_same_v<Real, double>)
    return std::strtod(text.c_str(), nullptr);
  else
    return std::strtold(text.c_str(), nullptr);
}

template <class Real>
Value toInteger(Real number) {
  if (number >= 0 && number < static_cast<Real>(0x1p64)) return static_cast<Value>(number);
  return number < 0 && number >= static_cast<Real>(-0x1p63)
             ? static_cast<Value>(static_cast<std::int64_t>(number))
             : 0;
}

template <class Real>
Value computeIn(Operator operation, bool isSigned, Value left, Value right) {
  switch (operation) {
    case Operator::FloatResize:
      if (right == extendedBits) return encode(static_cast<Real>(decode<long double>(left)));
      return encode(right == 32 ? static_cast<Real>(decode<float>(left))
                                : static_cast<Real>(decode<double>(left)));
    case Operator::FloatFromInteger:
      return encode(isSigned ? static_cast<Real>(static_cast<std::int64_t>(left)) : static_cast<Real>(left));
    case Operator::FloatFromText: return encode(parse<Real>(left));
    case Operator::FloatToInteger: return toInteger(decode<Real>(left));
    case Operator::FloatCharacter:
      return characterOf(static_cast<long double>(decode<Real>(left)), std::bit_cast<FloatFormat>(right));
    default: break;
  }
  const Real a = decode<Real>(left);
  const Real b = decode<Real>(right);
  switch (operation) {
    case Operator::FloatAdd: return encode(a + b);
    case Operator::FloatSubtract: return encode(a - b);
    case Operator::FloatMultiply: return encode(a * b);
    case Operator::FloatDivide: return encode(a / b);
    case Operator::FloatCompare: return std::isunordered(a, b) ? 8 : a < b ? 4 : a > b ? 2 : 1;
    default: return encode(computeMath(operation, a, b));
  }
}

}  // namespace

Value computeFloat(Operator operation, NumberType type, Value left, Value right) {
  if (type.bits == extendedBits) return computeIn<long double>(operation, type.isSigned, left, right);
  return (type.bits == 32 ? computeIn<float> : computeIn<double>)(operation, type.isSigned, left, right);
}

}  // namespace fencepost
