// The search for a test that tells two models apart.
#pragma once

#include "explorer/generate/random_program.hpp"
#include "explorer/search.hpp"

namespace fencepost {

struct Distinction {
  std::uint64_t programs = 0;   ///< Tried, up to the one that differs.
  std::uint64_t unsettled = 0;  ///< Of those, how many had an incomplete search.
  std::optional<RandomProgram> firstUnsettled;
  /// Why those are incomplete, and why the whole search stopped, if it did.
  std::set<IncompleteReason> incomplete;
  std::optional<RandomProgram> shrunk;
};

/// Tries the programs of `count` seeds in order. Two that are both undefined do not differ.
Distinction distinguish(const SearchOptions& first, const SearchOptions& second, std::uint64_t count,
                        std::uint64_t seed);

}  // namespace fencepost
