#include "analysis/causes/call_stacks.hpp"

#include "reductions/replay.hpp"

namespace fencepost {
namespace {

/// The instruction of `site`, and then the calls that lead to it.
std::vector<InstructionId> callsTo(const Program& program, const SearchOptions& search,
                                   const Execution& execution, const Fault::Site& site) {
  const InstructionId own =
      site.event ? execution.events[site.event].instruction : execution.threads[site.thread].last.instruction;
  // The search may have been one that counts.
  for (const Reductions reductions : {search.reductions, search.reductions & Reductions::counting()}) {
    std::optional<Replay::Stop> snapshot;
    try {
      snapshot = Replay(program, execution, {limits::events, reductions, &search.assumptions})
                     .run(site.thread, site.event);
    } catch (const Refinement&) {
      continue;
    }
    if (!snapshot || snapshot->action.instruction != own || snapshot->action.origin != site.origin) continue;
    // An uncaught exception is reported where it was thrown, and those calls have been left.
    if (snapshot->action.kind == ActionKind::Fail &&
        snapshot->action.errorKind == ErrorKind::UncaughtException)
      break;
    std::vector<InstructionId> calls;
    for (const Caller& caller : snapshot->thread.callers) calls.push_back(caller.call);
    calls.push_back(own);
    return {calls.rbegin(), calls.rend()};
  }
  return {site.origin};
}

}  // namespace

std::vector<Frame> callStackOf(const Program& program, const SearchOptions& search,
                               const Execution& execution, const Fault::Site& site) {
  std::vector<Frame> stack;
  if (program.frames.empty() || !site.origin) return stack;
  for (const InstructionId call : callsTo(program, search, execution, site)) {
    for (FrameId id = program.code[call].frame; id; id = program.frames[id].caller)
      stack.push_back(program.frames[id]);
  }
  return stack;
}

}  // namespace fencepost
