#pragma once

#include <cstdint>
#include <functional>

namespace fencepost {

/// Calls `work` with the numbers below `count` on `jobs` threads. Numbers start in order, and once a call
/// returns false or throws, no more start. The exception of the least number is passed on.
void forEachInParallel(std::uint64_t count, unsigned jobs, const std::function<bool(std::uint64_t)>& work);

}  // namespace fencepost
