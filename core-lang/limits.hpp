// Every size limit, and the reasons for which a search can be incomplete. docs/limits.md lists them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fencepost {

namespace limits {
inline constexpr std::size_t fileBytes = std::size_t{4} << 20;
/// Of a file of results that `merge` reads.
inline constexpr std::size_t resultBytes = std::size_t{1} << 30;
/// Of a checked program's standard input.
inline constexpr std::size_t inputBytes = std::size_t{1} << 20;
inline constexpr unsigned nesting = 200;
inline constexpr unsigned threads = 128;
inline constexpr unsigned globals = 100'000;
inline constexpr unsigned arrayElements = 65'536;
inline constexpr unsigned registers = 8'192;
inline constexpr unsigned loopsPerFunction = 2'000;
/// In one execution. Vector clocks count in 16 bits.
inline constexpr unsigned events = 20'000;
/// In one execution that is judged with bit matrices, whose cost is cubic.
inline constexpr unsigned matrixEvents = 2'000;
/// In one run of `sample`.
inline constexpr unsigned sampledEvents = 200'000;
/// Instructions between two events of a thread.
inline constexpr unsigned localSteps = 20'000'000;
inline constexpr unsigned callDepth = 200;
inline constexpr unsigned defaultUnroll = 8;
/// Of a counted loop, the iterations that change nothing and read what the one before did, unless `--unroll`
/// is more.
inline constexpr unsigned repeatedIterations = 128;
/// Of the search that merges states: its memory, and the turns of threads that lead to one state.
inline constexpr std::size_t stateBytes = std::size_t{2} << 30;
inline constexpr unsigned turns = 20'000;
/// Of the search that decides whether a spin is a hang.
inline constexpr std::size_t statesAfterSpin = 100'000;
}  // namespace limits

/// Why a search did not cover every execution.
enum class Limit : std::uint8_t {
  Unroll,
  LocalSteps,
  Events,
  CallDepth,
  Threads,
  Allocations,
  ThinAir,
  LoadBuffering,
  States,
  Merging,
  Termination,
  Timeout,
  Interrupt,
  FirstError,
  Shard,
  Sample,
  Budget,  ///< A search that was given a fixed amount of work has spent it.
};

}  // namespace fencepost
