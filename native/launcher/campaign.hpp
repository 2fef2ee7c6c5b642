// Many runs of one program, each with its own seed.
#pragma once

#include <chrono>

#include "native/launcher/tally.hpp"

namespace fencepost {

struct Campaign {
  using OnProgress = std::function<void(std::uint64_t runs, std::chrono::duration<double> elapsed)>;

  std::uint64_t firstSeed = 0;
  std::uint64_t runs = 0;
  unsigned jobs = 1;
  /// If set, it is called a few times a second after the first second, by one thread at a time.
  OnProgress onProgress;
};

/// Stops early on an interrupt. Throws `CommandError` if a run cannot start, or has no instrumented code.
RunTally runCampaign(const Launch& launch, const Campaign& campaign);

}  // namespace fencepost
