#include "analysis/cxx20_recheck.hpp"

#include "explorer/enumerate/load_buffering.hpp"

namespace fencepost {
namespace {

/// Each search gets a tenth of a second or so. Counting work, not time, keeps the answer the same in every
/// run.
constexpr std::uint64_t shortSearchWork = 1'000'000;
constexpr double shortCycleBudget = 1.0 / 16;

bool mayContinueSequence(const Program& program) {
  bool released = false;
  bool continued = false;
  for (const Instruction& in : program.code) {
    if (!in.writes() || in.order == Order::Plain || in.modelled) continue;
    (releases(in.order) ? released : continued) = true;
  }
  return released && continued;
}

}  // namespace

std::vector<Cxx20Recheck> recheckUnderCxx20(const Program& program, SearchOptions options,
                                            const Result& first) {
  options = {.model = Model::C20,
             .engine = Engine::Dpor,
             .unroll = options.unroll,
             .reductions = options.reductions,
             .assumptions = first.assumptions,
             .skipsLoadBuffering = true,
             .cycleBudget = shortCycleBudget,
             .mostWork = shortSearchWork,
             .stopAtFirstError = true,
             .monitor = options.monitor};
  std::vector<Cxx20Recheck> rechecks;
  const auto ask = [&](Caveat cause, Scope scope) {
    options.scope = scope;
    try {
      const Result result = search(program, options);
      options.assumptions = result.assumptions;
      if (!result.findings.empty()) rechecks.push_back({cause, result.findings.begin()->second});
    } catch (const InputError&) {
      // Something that is not modelled, in an execution that the model in force does not have.
      return;
    }
  };
  if (!first.holdsWithShortSequences && mayContinueSequence(program))
    ask(Caveat::ReleaseSequence, Scope::Consistent);
  if (rechecks.empty() && mayBufferLoads(program, options)) ask(Caveat::LoadBuffering, Scope::Cyclic);
  return rechecks;
}

}  // namespace fencepost
