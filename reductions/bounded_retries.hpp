// The reduction `bounded-retries`: loops that spin for a while and then give up, as in "try 10,000 times,
// then block".
//
// Such a loop has retry counters: registers that only decide when it gives up, and that are dead if it is
// left in any other way. Take an iteration that changes nothing else. An execution that leaves the loop in
// another way after it has a twin without it. One that gives up has a twin in which that iteration is
// repeated up to the last. So the thread replays it by itself, with no events, for as long as it comes back
// to the loop's head. The iteration in which it gives up is run like any other.
//
// If another iteration does change something, the count matters. The loop then goes into
// `Assumptions::exactRetryLoops`, and the search starts again.
#pragma once

#include "core-lang/thread/stepper.hpp"

namespace fencepost {

/// The replies in the current iteration of the innermost such loop, and in the one before.
template <class Domain>
class RetryIteration {
 public:
  using Word = typename Domain::Word;

  void begin(LoopId loop, std::uint32_t frame, bool isFirst) {
    previous_.swap(steps_);
    if (isFirst || loop_ != loop) previous_.clear();
    steps_.clear();
    loop_ = loop;
    frame_ = frame;
  }

  /// Before the step's action is completed. Only a short iteration of reads and fences can be replayed.
  void record(const Stepper<Domain>& step, const BasicReply<Word>& reply) {
    constexpr std::size_t longest = 16;
    if (!loop_) return;
    const auto& action = step.action;
    const Instruction& in = step.instruction();
    const bool isFence = action.kind == ActionKind::Fence;
    if ((isFence || (action.reads() && !in.isClockAccess() && !in.isMutexAccess())) &&
        steps_.size() < longest) {
      steps_.push_back({action.instruction, action.address, reply.value, reply.succeeded, reply.uninitialised,
                        isFence ? action.order == Order::SeqCst : action.order != Order::Plain});
    } else {
      *this = {};
    }
  }

  /// What one read acquires, or a seq_cst fence, can stop a read from taking the same write again. An
  /// iteration that has had the same replies as the one before shows that it does not.
  bool isRepeatable(LoopId loop, std::uint32_t frame) const {
    return loop_ == loop && frame_ == frame &&
           (steps_ == previous_ || std::ranges::count(steps_, true, &Recorded::isOrdering) <= 1);
  }

  /// Takes a thread at the loop's `RepeatLoop` to that of its last iteration but one. False if it is there.
  bool skipAhead(Stepper<Domain>& step, const Loop& loop) const {
    const BasicThreadState<Word> start = step.thread;
    std::vector<Word> carried;
    unsigned left = limits::localSteps;
    while (replayOnce(step, start.callers.size(), left)) {
      carried.clear();
      for (const Register each : loop.carried) carried.push_back(step.at(each));
    }
    step.thread = start;
    for (std::size_t i = 0; i < carried.size(); ++i) step.at(loop.carried[i]) = carried[i];
    step.action = {};
    step.action.instruction = start.next;
    return !carried.empty();
  }

 private:
  struct Recorded {
    InstructionId instruction;
    Address address;
    Word value;
    bool succeeded;
    IndeterminateBits uninitialised;
    bool isOrdering;
    bool operator==(const Recorded&) const = default;
  };

  /// True if the thread has come back to the loop's head with the recorded actions and no others.
  bool replayOnce(Stepper<Domain>& step, std::size_t depth, unsigned& left) const {
    auto next = steps_.begin();
    step.jump(step.instruction().target);
    for (; left > 0 && step.thread.callers.size() >= depth; --left) {
      const Instruction& in = step.instruction();
      if ((in.opcode == Opcode::EnterLoop || in.opcode == Opcode::RepeatLoop) && in.loop() == loop_)
        return in.opcode == Opcode::RepeatLoop && step.thread.callers.size() == depth && next == steps_.end();
      if (step.execute(in)) continue;
      if (next == steps_.end() || step.action.kind >= ActionKind::Decide ||
          next->instruction != step.thread.next ||
          (step.action.reads() && next->address != step.action.address))
        return false;
      step.action.instruction = step.thread.next;
      step.complete({next->value, next->succeeded, next->uninitialised});
      ++next;
    }
    return false;
  }

  LoopId loop_;  ///< None if the iteration cannot be replayed.
  std::uint32_t frame_ = 0;
  std::vector<Recorded> steps_;
  std::vector<Recorded> previous_;
};

}  // namespace fencepost
