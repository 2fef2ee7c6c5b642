#include "explorer/delays.hpp"

namespace fencepost {
namespace {

constexpr Value shortestDelay = 30'000;
constexpr Value yearInNanoseconds = 31'536'000'000'000'000;
constexpr Value delayFactor = 3;
constexpr std::uint64_t workForEachDelay = 60'000;

}  // namespace

void exploreDelays(const Program& program, SearchOptions options, Result& result) {
  options.engine = Engine::Dpor;
  options.shard = {};
  options.jobs = 1;
  options.skipsLoadBuffering = true;
  options.mostWork = workForEachDelay;
  for (Value delay = shortestDelay; delay < 2 * yearInNanoseconds && result.findings.empty();
       delay *= delayFactor) {
    options.assumptions.delay = delay;
    Result more = search(program, options);
    if (!more.findings.empty()) result.assumptions = std::move(more.assumptions);
    result.absorb({.findings = std::move(more.findings), .accepted = std::move(more.accepted)});
  }
}

}  // namespace fencepost
