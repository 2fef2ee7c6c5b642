// What one search found and another did not.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// Checks that two tests observe the same names. If neither observes anything, both get the
/// shared locations that they have in common. Throws `InputError` if they observe different names.
void alignObservables(Program& first, Program& second);

struct Extras {
  std::vector<FinalState> states;
  /// Between two texts, errors are matched by their cause and variable alone, since lines move.
  std::vector<const Finding*> findings;
};

Extras extrasOf(const Program& program, const Result& result, const Program& other,
                const Result& otherResult);

/// The flags that only the first search raised. None unless both had a cat model, since the others have no
/// flags.
std::vector<std::string> extraFlags(const SearchOptions& search, const Result& result,
                                    const SearchOptions& otherSearch, const Result& otherResult);

}  // namespace fencepost
