// The functions of <math.h>, which the host computes.
#pragma once

#include <optional>
#include <string_view>

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost {

/// The operator for the function on doubles called `name`, such as `sqrt`. It is `FloatFunction` or above.
std::optional<Operator> mathOperator(std::string_view name);

/// A function of one argument ignores `right`.
template <class Real>
Real computeMath(Operator operation, Real left, Real right);

}  // namespace fencepost
