// The reduction `one-spurious-wake-up`: each thread wakes spuriously once at most.
//
// That finds a wait which is not in a loop, and keeps loops finite. It loses nothing if the thread went
// straight back to the same wait, since a second wake-up would do the same. Otherwise it is a bound, and the
// result gets the caveat `spurious-wake-ups`.
#pragma once

#include "base/index.hpp"

namespace fencepost {

class SpuriousWakeUp {
 public:
  bool isSpent() const { return static_cast<bool>(site_); }

  void noteWakeUp(InstructionId site) {
    site_ = site;
    idle_ = true;
  }

  /// The thread has written, or a loop of it has moved on.
  void noteWork() { idle_ = false; }

  /// The thread is denied a second wake-up at `site`. Returns whether that may leave something out.
  bool deny(InstructionId site) {
    wasHarmless_ = wasHarmless_ || (site == site_ && idle_);
    return !wasHarmless_;
  }

 private:
  InstructionId site_;
  bool idle_ = false;
  bool wasHarmless_ = false;  ///< The thread went back to the same wait with nothing done.
};

}  // namespace fencepost
