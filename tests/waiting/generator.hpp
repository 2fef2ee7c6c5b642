// Random C programs that wait: nested and bounded retries, polling under each kind of lock, timed waits,
// clocks, futexes, back-off and daemon threads. Many have a bug planted.
#pragma once

#include <cstdint>
#include <string>

namespace fencepost::test {

/// One file with a function `programN` for each seed N, which stands in for `main`. Compiling many at once
/// costs little more than compiling one. Its `main` runs the first.
std::string waitingPrograms(std::uint64_t firstSeed, std::uint64_t count);

}  // namespace fencepost::test
