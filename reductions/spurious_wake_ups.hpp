// The reduction `one-spurious-wake-up`: each thread wakes spuriously once at most.
//
// That finds a wait which is not in a loop, and keeps loops finite. It loses nothing if the thread came back
// to the same wait in the same state, having changed nothing: the execution without that wake-up still has
// one to spend. Otherwise it is a bound, and the result gets the caveat `spurious-wake-ups`.
#pragma once

#include <memory>

#include "reductions/effects.hpp"

namespace fencepost {

template <class Domain>
class SpuriousWakeUp {
 public:
  using Word = typename Domain::Word;

  bool isSpent() const { return wait_ != nullptr; }

  void noteWakeUp(Stepper<Domain>& step, const Effects<Domain>& effects) {
    wait_ = std::make_shared<const Wait>(Wait{liveStateOf(step), effects.mark()});
  }

  /// The thread is denied a second wake-up. Returns whether that may leave something out.
  bool deny(Stepper<Domain>& step, const Effects<Domain>& effects) {
    wasHarmless_ =
        wasHarmless_ ||
        (step.thread.next == wait_->thread.next && liveStateOf(step) == wait_->thread &&
         effects.mark().count == wait_->effects.count &&
         effects.journal.restoresBetweenWaits(wait_->effects.position, step.thread.registers.size()));
    return !wasHarmless_;
  }

 private:
  struct Wait {
    BasicThreadState<Word> thread;
    EffectsMark<Word> effects;
  };

  /// The journal has what it does to its private memory.
  static BasicThreadState<Word> liveStateOf(Stepper<Domain>& step) {
    BasicThreadState<Word> state = step.thread;
    state.registers.resize(state.frame);
    for (const Operand& live : step.instruction().arguments) state.registers.push_back(step.get(live));
    state.allocated = {};
    for (HeldMutex& held : state.heldMutexes) held.origin = {}, held.strict = false;
    std::ranges::sort(state.heldMutexes, {}, &HeldMutex::address);
    return state;
  }

  std::shared_ptr<const Wait> wait_;
  bool wasHarmless_ = false;
};

}  // namespace fencepost
