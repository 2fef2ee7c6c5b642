// Memory in the user's own terms.
#pragma once

#include <string>

#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// `x`, `a[2]` or `queue.head`. `execution` tells what was allocated at the address.
std::string addressName(const Program& program, const Execution& execution, Address address, unsigned width);
std::string locationName(const Program& program, const Execution& execution, LocationId location);

/// The same without the number of a heap object, so that `node#1.item` and `node#2.item` are one variable.
std::string variableName(const Program& program, const Execution& execution, Address address, unsigned width);
std::string variableName(const Program& program, const Execution& execution, LocationId location);

/// The variable by its declaration alone, as `heap+8` for what placement `new` has made `heap.next`.
std::string declaredName(const Program& program, const Execution& execution, Address address, unsigned width);

bool liesInBitField(const Program& program, const Execution& execution, Address address);

/// The mutex, condition variable or other object of the library that `location` is a part of.
std::string waitedObjectName(const Program& program, const Execution& execution, LocationId location);

}  // namespace fencepost
