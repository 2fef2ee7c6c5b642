// The parts of <math.h> that take or give more than floating-point numbers, and complex products and
// quotients. core-lang/ir/math.hpp has the rest.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

template <class Real>
Real splitExponent(Real value, int* exponent) {
  if (value == 0 || !__builtin_isfinite(value)) return *exponent = 0, value;
  const int found = static_cast<int>(__builtin_logbl(value)) + 1;
  return *exponent = found, static_cast<Real>(__builtin_scalbnl(value, -found));
}

template <class Complex, class Real>
Complex product(Real a, Real b, Real c, Real d) {
  if (!__builtin_isfinite(a + b + c + d))
    refuse("a product of complex numbers that are not finite is not modelled");
  return Complex{a * c - b * d, a * d + b * c};
}

/// By Smith's method (Algorithm 116, CACM 1962).
template <class Complex, class Real>
Complex quotient(Real a, Real b, Real c, Real d) {
  if (!__builtin_isfinite(a + b + c + d) || (c == 0 && d == 0))
    refuse("a complex quotient that is not finite is not modelled");
  if (__builtin_fabsl(c) < __builtin_fabsl(d)) return quotient<Complex>(b, -a, d, -c);
  const Real ratio = d / c;
  return Complex{(a + b * ratio) / (c + d * ratio), (b - a * ratio) / (c + d * ratio)};
}

}  // namespace

#define FOR_PRECISION(Real, suffix, letter)                                                                 \
  MODEL("frexp" suffix, Real splitExponentOf(Real value, int* exponent)) {                                  \
    return splitExponent(value, exponent);                                                                  \
  }                                                                                                         \
  MODEL("modf" suffix, Real splitFraction(Real value, Real* whole)) {                                       \
    *whole = static_cast<Real>(__builtin_truncl(value));                                                    \
    return static_cast<Real>(__builtin_copysignl(__builtin_isinf(value) ? 0 : value - *whole, value));      \
  }                                                                                                         \
  MODEL("lround" suffix, long roundToLong(Real value)) {                                                    \
    return static_cast<long>(__builtin_roundl(value));                                                      \
  }                                                                                                         \
  MODEL("llround" suffix, long roundToLongLong(Real value)) { return roundToLong(value); }                  \
  MODEL("lrint" suffix, long nearestLong(Real value)) { return static_cast<long>(__builtin_rintl(value)); } \
  MODEL("llrint" suffix, long nearestLongLong(Real value)) { return nearestLong(value); }                   \
  MODEL("__mul" letter "c3", _Complex Real multiply(Real a, Real b, Real c, Real d)) {                      \
    return product<_Complex Real>(a, b, c, d);                                                              \
  }                                                                                                         \
  MODEL("__div" letter "c3", _Complex Real divide(Real a, Real b, Real c, Real d)) {                        \
    return quotient<_Complex Real>(a, b, c, d);                                                             \
  }

FOR_PRECISION(float, "f", "s")
FOR_PRECISION(double, "", "d")
FOR_PRECISION(long double, "l", "x")

}  // namespace fencepost::runtime
