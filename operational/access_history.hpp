// Vector-clock race detection for one location (section 2.2 of the paper). Atomic accesses are recorded
// too, since they race with plain ones.
#pragma once

#include <vector>

#include "operational/state.hpp"

namespace fencepost {

class AccessHistory {
 public:
  struct Access {
    Epoch moment;
    StepId step;
    bool writes = false;
    bool plain = false;
  };

  /// Records an access by a thread whose clock is `clock`. Returns the steps that it races with.
  std::vector<StepId> record(const Access& access, const VectorClock& clock) {
    std::vector<StepId> races;
    bool replaced = false;
    for (Access& last : latest_) {
      if ((last.writes || access.writes) && (last.plain || access.plain) && !clock.covers(last.moment))
        races.push_back(last.step);
      if (last.moment.thread == access.moment.thread && last.writes == access.writes &&
          last.plain == access.plain) {
        last = access;
        replaced = true;
      }
    }
    if (!replaced) latest_.push_back(access);
    return races;
  }

 private:
  /// Each thread's last access of each kind.
  boost::container::small_vector<Access, 6> latest_;
};

}  // namespace fencepost
