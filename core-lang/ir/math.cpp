#include "core-lang/ir/math.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace fencepost {
namespace {

template <class Real>
struct MathFunction {
  std::string_view name;
  Real (*compute)(Real, Real);
};

template <class Real>
constexpr auto mathFunctions = std::to_array<MathFunction<Real>>({
    {"sqrt", [](Real x, Real) { return std::sqrt(x); }},
    {"cbrt", [](Real x, Real) { return std::cbrt(x); }},
    {"exp", [](Real x, Real) { return std::exp(x); }},
    {"exp2", [](Real x, Real) { return std::exp2(x); }},
    {"expm1", [](Real x, Real) { return std::expm1(x); }},
    {"log", [](Real x, Real) { return std::log(x); }},
    {"log2", [](Real x, Real) { return std::log2(x); }},
    {"log10", [](Real x, Real) { return std::log10(x); }},
    {"log1p", [](Real x, Real) { return std::log1p(x); }},
    {"logb", [](Real x, Real) { return std::logb(x); }},
    {"sin", [](Real x, Real) { return std::sin(x); }},
    {"cos", [](Real x, Real) { return std::cos(x); }},
    {"tan", [](Real x, Real) { return std::tan(x); }},
    {"asin", [](Real x, Real) { return std::asin(x); }},
    {"acos", [](Real x, Real) { return std::acos(x); }},
    {"atan", [](Real x, Real) { return std::atan(x); }},
    {"sinh", [](Real x, Real) { return std::sinh(x); }},
    {"cosh", [](Real x, Real) { return std::cosh(x); }},
    {"tanh", [](Real x, Real) { return std::tanh(x); }},
    {"asinh", [](Real x, Real) { return std::asinh(x); }},
    {"acosh", [](Real x, Real) { return std::acosh(x); }},
    {"atanh", [](Real x, Real) { return std::atanh(x); }},
    {"erf", [](Real x, Real) { return std::erf(x); }},
    {"erfc", [](Real x, Real) { return std::erfc(x); }},
    {"tgamma", [](Real x, Real) { return std::tgamma(x); }},
    {"floor", [](Real x, Real) { return std::floor(x); }},
    {"ceil", [](Real x, Real) { return std::ceil(x); }},
    {"trunc", [](Real x, Real) { return std::trunc(x); }},
    {"round", [](Real x, Real) { return std::round(x); }},
    {"rint", [](Real x, Real) { return std::rint(x); }},
    {"nearbyint", [](Real x, Real) { return std::nearbyint(x); }},
    {"fabs", [](Real x, Real) { return std::fabs(x); }},
    {"pow", [](Real x, Real y) { return std::pow(x, y); }},
    {"fmod", [](Real x, Real y) { return std::fmod(x, y); }},
    {"remainder", [](Real x, Real y) { return std::remainder(x, y); }},
    {"atan2", [](Real x, Real y) { return std::atan2(x, y); }},
    {"hypot", [](Real x, Real y) { return std::hypot(x, y); }},
    {"fmin", [](Real x, Real y) { return std::fmin(x, y); }},
    {"fmax", [](Real x, Real y) { return std::fmax(x, y); }},
    {"fdim", [](Real x, Real y) { return std::fdim(x, y); }},
    {"copysign", [](Real x, Real y) { return std::copysign(x, y); }},
    {"nextafter", [](Real x, Real y) { return std::nextafter(x, y); }},
    {"scalbn",
     [](Real x, Real y) { return std::scalbn(x, static_cast<int>(std::clamp<Real>(y, -65536, 65536))); }},
});

constexpr auto firstMathOperator = static_cast<std::ptrdiff_t>(Operator::FloatFunction);

}  // namespace

std::optional<Operator> mathOperator(std::string_view name) {
  const auto* const found = std::ranges::find(mathFunctions<double>, name, &MathFunction<double>::name);
  if (found == mathFunctions<double>.end()) return std::nullopt;
  return static_cast<Operator>(firstMathOperator + (found - mathFunctions<double>.begin()));
}

template <class Real>
Real computeMath(Operator operation, Real left, Real right) {
  return mathFunctions<Real>.at(static_cast<std::size_t>(static_cast<std::ptrdiff_t>(operation) - firstMathOperator)).compute(left, right);
}

template float computeMath(Operator, float, float);
template double computeMath(Operator, double, double);
template long double computeMath(Operator, long double, long double);

}  // namespace fencepost
