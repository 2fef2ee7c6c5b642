// The reduction `bounded-retries`: loops that spin for a while and then give up, as in "try 10,000 times,
// then block".
//
// Such a loop has retry counters: registers that only decide when it gives up. Take an iteration that changes
// nothing else, and that could be repeated by reading the same writes. An execution that leaves the loop in
// some other way after that iteration has a twin without it, since nothing else depends on the count. So what
// remains is to repeat the iteration until the loop gives up. The thread replays it by itself, with no
// events.
//
// If another iteration does change something, the count matters. The loop then goes into
// `Assumptions::exactRetryLoops`, and the search starts again.
#pragma once

#include "core-lang/thread/stepper.hpp"

namespace fencepost {

/// The record of the current iteration of the innermost such loop, and the place in it during a replay.
template <class Domain>
class RetryIteration {
 public:
  using Reply = BasicReply<typename Domain::Word>;

  void begin(LoopId loop, std::uint32_t frame) {
    loop_ = loop;
    frame_ = frame;
    replayed_.reset();
    steps_.clear();
  }

  /// Before the step's action is completed. Only a short iteration of reads and fences can be replayed.
  void record(const Stepper<Domain>& step, const Reply& reply) {
    constexpr std::size_t longest = 16;
    if (!loop_) return;
    const auto& action = step.action;
    const Instruction& in = step.instruction();
    const bool onlyReads =
        (action.reads() && !in.isClockAccess() && !in.isMutexAccess()) || action.kind == ActionKind::Fence;
    if (onlyReads && steps_.size() < longest) {
      steps_.push_back(
          {action.instruction, action.address, reply, action.reads() && action.order != Order::Plain});
    } else {
      loop_ = {};
      steps_.clear();
    }
  }

  /// What one read acquires can stop another from reading the same write again. An iteration that has read
  /// the same as the one before shows that it does not.
  bool isRepeatable(LoopId loop, std::uint32_t frame, bool readsSameAsLast) const {
    return loop_ == loop && frame_ == frame &&
           (readsSameAsLast || std::ranges::count(steps_, true, &Recorded::isAtomicRead) <= 1);
  }

  bool isReplaying() const { return replayed_.has_value(); }
  bool isReplaying(LoopId loop) const { return replayed_ && loop_ == loop; }
  void replayFromStart() { replayed_ = 0; }

  /// The reply that `action` had in the recorded iteration. Null if the thread needs a decision first, or has
  /// gone another way, which ends the replay.
  const Reply* replay(const Step& action) {
    FENCEPOST_ASSERT(isReplaying());
    const std::uint32_t index = replayed_.value_or(0);
    if (action.kind == ActionKind::Decide) return nullptr;
    if (action.stops() || index == steps_.size() || steps_[index].instruction != action.instruction ||
        steps_[index].address != action.address) {
      *this = {};
      return nullptr;
    }
    replayed_ = index + 1;
    return &steps_[index].reply;
  }

 private:
  struct Recorded {
    InstructionId instruction;
    Address address;
    Reply reply;
    bool isAtomicRead;
  };

  LoopId loop_;  ///< None if the iteration cannot be replayed.
  std::uint32_t frame_ = 0;
  std::optional<std::uint32_t> replayed_;
  std::vector<Recorded> steps_;
};

}  // namespace fencepost
