// Which thread runs next. The seed picks one of three strategies, and how often it preempts:
//
// - random: any thread;
// - PCT (Burckhardt et al., ASPLOS 2010): the thread of highest priority, which now and then drops to the
// bottom.
//   The length of the run is not known, so the drops come at a rate;
// - hold: a thread stops at an access until another comes to a conflicting one, and a coin says which goes
// first.
//
// A preemption costs as much as thousands of accesses. So a run has a budget, which grows with each new
// thread and with time, and preempts in bursts while that lasts.
#pragma once

#include <span>

#include "native/schedule/random.hpp"
#include "native/thread.hpp"

namespace fencepost::native {

/// The access that a thread is about to make, if any.
struct Touch {
  Bytes bytes;
  bool writes = false;
};

class Strategy {
 public:
  using Candidates = std::span<Thread* const>;

  Strategy(std::uint64_t seed, Random& random);

  std::string_view name() const;
  void admit(Thread& thread);
  /// `self` is one of at least two candidates.
  Thread& atStep(Thread& self, Touch touch, Candidates runnable, Duration now);
  Thread& atYield(Thread& self, Candidates runnable);
  Thread& pick(Candidates runnable, const Thread* except = nullptr);
  /// Tells it of every switch, whatever the reason.
  void runs(const Thread& thread);

  /// The plain accesses until the next step.
  std::int32_t budget(bool hasRivals);
  /// The idle steps after which a thread counts as spinning.
  unsigned spinLimit() const { return isEager_ ? 6 : 200; }

 private:
  enum class Kind : std::uint8_t { Random, Priorities, Hold };

  Thread& choose(Thread& self, Touch touch, Candidates runnable);

  Random& random_;
  Kind kind_;
  std::uint32_t period_;
  std::uint32_t span_;
  std::int64_t lowest_ = 0;

  Duration budget_;
  Duration lastStep_{};
  bool isEager_ = true;

  Thread* held_ = nullptr;
  Touch heldAt_;
  unsigned patience_ = 0;
};

}  // namespace fencepost::native
