#include "analysis/endless_loops.hpp"

#include "reductions/replay.hpp"

namespace fencepost {
namespace {

constexpr unsigned manyIterations = 1'000;
constexpr unsigned mostSoloSteps = 2'000'000;
constexpr unsigned mostCutsTried = 50;
constexpr std::uint64_t workForCuts = 100'000;

/// A thread that goes on alone from a cut. It reads what it last read or wrote, and chooses as it last did.
class SoloRun {
 public:
  SoloRun(const Program& program, const Assumptions& assumptions, const Execution& execution, ThreadId thread)
      : program_(program), interpreter_(program, assumptions) {
    for (const Location& location : execution.locations)
      memory_[location.address] = execution.events[location.mo.back()].written;
    for (const EventId id : execution.eventsOf(thread)) {
      const Event& event = execution.events[id];
      if (event.location)
        memory_[execution.locations[event.location].address] = event.writes() ? event.written : event.read;
      if (event.kind == EventKind::Choice) choices_[event.instruction] = event.read;
    }
  }

  bool staysInLoop(ThreadState thread) {
    const LoopId loop = program_.code[thread.next].loop();
    Observations observations;
    unsigned iterations = 0;
    unsigned steps = 0;
    bool hasLeft = false;
    while (!hasLeft && iterations < manyIterations) {
      Action action;
      interpreter_.stepper(thread, observations, numbers_, action).runToAction([&](const Instruction& in) {
        iterations += in.opcode == Opcode::RepeatLoop && in.loop() == loop ? 1U : 0U;
        hasLeft = (in.opcode == Opcode::EnterLoop && in.loop() == loop) || ++steps > mostSoloSteps;
        return !hasLeft && interpreter_.stepper(thread, observations, numbers_, action).execute(in);
      });
      hasLeft =
          hasLeft || action.stops() || action.kind == ActionKind::Join || action.kind == ActionKind::Fork;
      if (!hasLeft) interpreter_.complete(thread, observations, action, replyTo(thread, action), numbers_);
    }
    return iterations >= manyIterations;
  }

 private:
  Reply replyTo(const ThreadState& thread, const Action& action) {
    if (!action.accesses())
      return {.value = action.kind == ActionKind::Choose ? choices_[action.instruction] % action.count : 0};
    Value& cell = memory_.try_emplace(action.address, program_.initialValue(action.address, action.width))
                      .first->second;
    const Reply reply{.value = action.kind == ActionKind::Lock ? 0 : cell,
                      .succeeded = action.kind != ActionKind::CompareExchange || cell == action.expected};
    if (action.kind != ActionKind::Read && reply.succeeded)
      cell = interpreter_.written(thread, action, cell, numbers_);
    return reply;
  }

  const Program& program_;
  PlainInterpreter<Concrete> interpreter_;
  Concrete numbers_;
  std::map<Address, Value> memory_;
  std::map<InstructionId, Value> choices_;
};

}  // namespace

std::set<Position> endlessLoops(const Program& program, SearchOptions options, const Result& result) {
  std::set<Position> endless;
  const auto isCut = [](const IncompleteReason& reason) { return reason.limit == Limit::Unroll; };
  if (std::ranges::none_of(result.incomplete, isCut) || options.cat || result.stoppedEarly) return endless;
  unsigned tried = 0;
  options.engine = Engine::Dpor;
  options.skipsLoadBuffering = true;
  options.mostWork = workForCuts;
  options.visitor = [&](const Execution& execution, std::span<const Fault> /*faults*/) {
    for (const ThreadId id : execution.threads.ids()) {
      const Step& last = execution.threads[id].last;
      if (last.kind != ActionKind::Cut || last.limit != Limit::Unroll) continue;
      const Position place = program.code[last.origin].position;
      ++tried;
      if (endless.contains(place)) continue;
      const std::optional<Replay::Stop> stop = Replay(program, execution, options.threadSettings()).run(id);
      if (stop && stop->action.kind == ActionKind::Cut &&
          SoloRun(program, options.assumptions, execution, id).staysInLoop(stop->thread))
        endless.insert(place);
    }
    return tried < mostCutsTried;
  };
  try {
    attemptSearch(program, options);
  } catch (const Refinement&) {
    // The run has met what the search did not, so it tells no more.
    return endless;
  }
  return endless;
}

}  // namespace fencepost
