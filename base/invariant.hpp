// Assertions about fencepost's own state. They say nothing of the checked program, and bad input never fails
// one.
#pragma once

namespace fencepost {

#ifdef FENCEPOST_ASSERTIONS
inline constexpr bool checksInvariants = true;
#else
inline constexpr bool checksInvariants = false;
#endif

/// Prints the condition and its place, and aborts.
[[noreturn]] void invariantFailed(const char* condition, const char* file, int line);

}  // namespace fencepost

/// The condition is compiled in every build, but evaluated only under the CMake option FENCEPOST_ASSERTIONS.
/// So it may be costly, and must have no effect.
#define FENCEPOST_ASSERT(...)                                                             \
  do {                                                                                    \
    if constexpr (::fencepost::checksInvariants) {                                        \
      if (!(__VA_ARGS__)) ::fencepost::invariantFailed(#__VA_ARGS__, __FILE__, __LINE__); \
    }                                                                                     \
  } while (false)
