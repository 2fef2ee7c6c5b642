// The reduction `repeated-timeouts`: a thread that times out on a condition variable, does nothing, and waits
// again.
//
// That is a spin whose iteration runs from one wait to the next, where the thread has given up the mutex. A
// loop around the first wait must have come back to its head with the same registers. From there to the
// second wait, the thread must have had the same replies as on its way to the first. So it is in the same
// state, but for its readings of clocks. And it must have taken back all that it wrote between the two.
#pragma once

#include <optional>
#include <set>
#include <utility>

#include "reductions/journal.hpp"

namespace fencepost {

class LastTimedWait {
 public:
  using Position = Journal::Position;

  /// Before a `TimedWait` at `site` is completed. That adds an entry to the journal.
  void noteWait(InstructionId site, Position now) {
    site_ = site;
    position_ = now;
    loop_.reset();
    if (!isRedundant_) idle_ = {};
  }

  /// At an `Idle`, after `events` events. If the thread should stop here, gives the length of its spin.
  std::optional<std::uint32_t> noteIdle(InstructionId site, std::uint32_t events) {
    const Idle last = std::exchange(idle_, {site, events});
    return std::exchange(isRedundant_, false) ? std::optional(events - last.events) : std::nullopt;
  }

  /// An iteration that began at `start` ends `now`.
  void noteIteration(Position start, Position now, bool changedRegisters) {
    if (start <= position_) loop_ = changedRegisters ? std::nullopt : std::optional(std::pair{start, now});
  }

  /// For a thread at a `TimedWait`: is it just as it was at the last? `registers` is how many it has.
  bool repeats(InstructionId site, const Journal& journal, std::size_t registers,
               const std::set<InstructionId>& observedSpins) {
    isRedundant_ = false;
    if (site != site_ || !idle_.site || !loop_ || !journal.reaches(loop_->first) ||
        observedSpins.contains(idle_.site) ||
        !std::ranges::equal(journal.between(loop_->first, position_),
                            journal.between(loop_->second, journal.end())))
      return false;
    return isRedundant_ = journal.restoresBetweenWaits(position_, registers);
  }

 private:
  struct Idle {
    InstructionId site;
    std::uint32_t events;
  };

  InstructionId site_;
  Position position_{};
  Idle idle_{};  ///< It has no site if the wait joined the waiters.
  /// The start and the end of the iteration that the wait lay in.
  std::optional<std::pair<Position, Position>> loop_;
  bool isRedundant_ = false;
};

}  // namespace fencepost
