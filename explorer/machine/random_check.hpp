// Cross-checks many generated programs.
#pragma once

#include "explorer/generate/random_program.hpp"
#include "explorer/machine/cross_check.hpp"

namespace fencepost {

struct RandomCheck {
  struct Failure {
    std::uint64_t seed = 0;
    RandomProgram shrunk;
  };
  std::uint64_t programs = 0;
  std::uint64_t racy = 0;
  std::uint64_t executions = 0;
  std::optional<Failure> failure;  ///< The first one. The counts then end with it.
  std::set<IncompleteReason> incomplete;
};

/// Program number n, from 0, has the seed `seed + n`. They are checked on `options.search.jobs` threads.
RandomCheck crossCheckRandomPrograms(std::uint64_t count, std::uint64_t seed,
                                     const CrossCheckOptions& options);

}  // namespace fencepost
