// What each detector reports on any trace of the machine, against the exact answer. Races are told apart by
// their variable, since that is all that some detectors name.
#pragma once

#include "analysis/detectors/detector.hpp"
#include "explorer/search.hpp"

namespace fencepost {

using Variables = std::set<std::string>;

struct Score {
  std::string_view detector;
  Variables found;
  Variables missed;
  Variables falseAlarms;
};

struct Scorecard {
  Result exact;
  Variables racy;
  std::vector<Score> scores;
  std::uint64_t traces = 0;
  std::set<IncompleteReason> incomplete;
};

/// If the traces are too many, random ones are added to those that were reached, and a gap says so.
Scorecard scoreDetectors(const Program& program, SearchOptions options);

}  // namespace fencepost
