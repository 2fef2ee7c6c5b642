// The operators on floating-point numbers, which the host computes.
#pragma once

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost {

/// For `Operator::FloatAdd` and those above it.
Value computeFloat(Operator operation, NumberType type, Value left, Value right);

}  // namespace fencepost
