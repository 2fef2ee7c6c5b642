// The paper's tsan11 strategy (section 7.1): random runs of the machine, for programs too large to exhaust.
#pragma once

#include "explorer/search.hpp"
#include "operational/lift.hpp"

namespace fencepost {

struct SampleOptions {
  std::uint64_t runs = 10'000;
  /// Run number n, from 0, has the seed `seed + n`.
  std::uint64_t seed = 1;
  unsigned unroll = 1000;
  unsigned jobs = 1;
  Monitor* monitor = nullptr;
};

struct Frequency {
  std::uint64_t runs = 0;
  std::uint64_t firstSeed = 0;
};

struct SampledFault {
  Frequency frequency;
  Finding finding;
};

struct Sample {
  std::uint64_t runs = 0;
  std::uint64_t finished = 0;  ///< The runs in which every thread ended and that the filter kept.
  std::map<FinalState, Frequency> outcomes;
  std::map<FaultKey, SampledFault> faults;
  std::set<IncompleteReason> incomplete;
};

struct RandomRun {
  Trace trace;
  Lifted lifted;
  std::optional<Limit> cut;
};

/// Threads are scheduled uniformly. A load reads the oldest store that it may with probability 1/2, the next
/// with 1/4, and so on, from a buffer of 128. Without `staleReads` it reads the newest.
RandomRun runRandomly(const Program& program, const ThreadSettings& threads, std::uint64_t seed,
                      bool staleReads = true);

Sample sample(const Program& program, const SampleOptions& options);

}  // namespace fencepost
