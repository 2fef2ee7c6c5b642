#pragma once

#include <cstdint>

namespace fencepost {

/// How an object was made, which is how it must end. `Stack` is for all that ends by itself.
enum class AllocationKind : std::uint8_t { Stack, Malloc, New, NewArray, Mapping };

}  // namespace fencepost
