// Loops that spin for a while and then give up, as in "try 10,000 times, then block".
//
// Such a loop has registers that only decide when it gives up. Take a round that changes nothing else, and
// that could be repeated by reading the same writes. An execution that leaves the loop in some other way
// after such a round has a twin without it, since nothing else depends on the count. So what remains is to
// repeat the round until the loop gives up. The thread does that by itself, with no events.
//
// That argument fails if another round does change something: where the count stands then matters. Such a
// loop is discovered, and loses its patience.
#pragma once

#include "core-lang/ir/discovery.hpp"
#include "core-lang/thread/run.hpp"

namespace fencepost {

struct BusyLoop final : Discovery {
  explicit BusyLoop(std::uint32_t loop) : number(loop) {}
  void teach(Program& program) const override {
    Loop& loop = program.loops[number];
    loop.controlRelevant += std::exchange(loop.retryCounters, 0);
  }
  std::uint32_t number;
};

template <class Domain>
void Run<Domain>::beginPatientRound(const Loop& loop) {
  thread_.round.loop = &loop;
  thread_.round.frame = thread_.frame;
  thread_.round.replayed.reset();
  thread_.round.steps.clear();
}

template <class Domain>
void Run<Domain>::recordStep(const Instruction& in, const Reply& reply) {
  constexpr std::size_t longestRound = 16;
  PatientRound<Word>& round = thread_.round;
  const bool onlyLooks =
      (action_.reads() && !in.isClockAccess && !in.isMutexAccess()) || action_.kind == ActionKind::Fence;
  if (onlyLooks && round.steps.size() < longestRound) {
    round.steps.push_back(
        {action_.instruction, action_.address, reply, action_.reads() && action_.order != Order::Plain});
  } else {
    round.loop = nullptr;
    round.steps.clear();
  }
}

/// What one read acquires can stop another from reading the same write again. Two equal rounds show that it
/// does not.
template <class Domain>
bool Run<Domain>::isRepeatable(const Loop& loop, bool sameAsLast) const {
  const PatientRound<Word>& round = thread_.round;
  if (round.loop != &loop || round.frame != thread_.frame) return false;
  return sameAsLast || std::ranges::count(round.steps, true, &PatientRound<Word>::Step::isAtomicRead) <= 1;
}

/// Carries out the action as in the round that is being replayed. False once the thread has left that.
template <class Domain>
bool Run<Domain>::replayStep() {
  PatientRound<Word>& round = thread_.round;
  const std::uint32_t index = round.replayed.value_or(0);
  if (action_.kind == ActionKind::Decide) return false;
  if (action_.stops() || index == round.steps.size() ||
      round.steps[index].instruction != action_.instruction ||
      round.steps[index].address != action_.address) {
    round = {};
    return false;
  }
  round.replayed = index + 1;
  carryOut(program_.code[thread_.next], round.steps[index].reply, round.steps[index].reply.value);
  action_ = {};
  return true;
}

}  // namespace fencepost
