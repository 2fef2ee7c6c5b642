// The reduction `repeated-timeouts`: a thread that times out on a condition variable, does nothing, and waits
// again.
//
// That is a spin whose iteration runs from one wait to the next, where the thread has given up the mutex. The
// second wait is redundant if the thread has changed nothing, has gone round a loop with the same registers,
// and has read the same on its way from that loop's head to the wait. The library model is then told so, and
// polls.
#pragma once

#include "reductions/iterations.hpp"

namespace fencepost {

class LastTimedWait {
 public:
  /// Before a `TimedWait` is completed with `outcome`.
  template <class Word>
  void noteWait(const BasicThreadState<Word>& thread, TimedOutcome outcome, const Activity& now) {
    site_ = thread.next;
    outcome_ = outcome;
    idle_ = outcome == TimedOutcome::TimedOut || outcome == TimedOutcome::Spurious;
    mutexes_ = static_cast<std::uint32_t>(thread.heldMutexes.size());
    activity_ = now;
    expectedReads_.reset();
  }

  /// The thread has changed something, or read a value that is not known.
  void noteWork() { idle_ = false; }

  /// An iteration that began at `start` ends `now`.
  void noteIteration(const Activity& start, const Activity& now, bool changedRegisters) {
    if (!idle_ || start.events >= activity_.events) return;
    idle_ = !changedRegisters;
    expectedReads_ = now.reads + (activity_.reads - start.reads);
  }

  /// Is the thread, which is at a `TimedWait`, just as it was at the last?
  template <class Word>
  bool isRepeatedBy(const BasicThreadState<Word>& thread, const Activity& now) const {
    return site_ == thread.next && idle_ && expectedReads_ == now.reads &&
           mutexes_ == thread.heldMutexes.size();
  }

  TimedOutcome outcome() const { return outcome_; }
  std::uint32_t eventsSince(const Activity& now) const { return now.events - activity_.events; }

 private:
  InstructionId site_;
  TimedOutcome outcome_ = TimedOutcome::Notified;
  bool idle_ = false;  ///< The wait was not notified, and the thread has changed nothing since.
  std::uint32_t mutexes_ = 0;
  Activity activity_;
  std::optional<Value> expectedReads_;  ///< At the next wait, if that is to be redundant.
};

}  // namespace fencepost
