// `rc11` promises two things that C++20 does not: no load buffering, and release sequences that go on through
// the stores of one thread. This looks, briefly, for an error that a program has only without those promises.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

struct Cxx20Recheck {
  /// `LoadBuffering` or `ReleaseSequence`.
  Caveat cause;
  Finding finding;
};

/// For a program that has no error under `rc11`. Nothing found does not mean that there is nothing.
std::vector<Cxx20Recheck> recheckUnderCxx20(const Program& program, SearchOptions options,
                                            const Result& first);

}  // namespace fencepost
