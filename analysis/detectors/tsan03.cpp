// ThreadSanitizer as the paper found it (sections 2.2 and 2.3). It heeds release and acquire on accesses,
// but ignores fences, and a relaxed store never blocks a release sequence.
#include "analysis/detectors/sync_clocks.hpp"

namespace fencepost {
namespace {

class Tsan03 final : public Detector {
  bool observe(const Operation& operation) override {
    clocks_.forkOrJoin(operation);
    if (!operation.location) return false;
    if (operation.acquiresAsVolatile() && acquires(operation.order)) clocks_.acquire(operation);
    const VectorClock& clock = clocks_.of(operation.thread);
    const bool races =
        operation.isAccess() &&
        !histories_[operation.location]
             .record({clock.of(operation.thread), {}, operation.writes(), operation.isPlain()}, clock)
             .empty();
    if (operation.releasesAsVolatile() && releases(operation.order)) {
      if (operation.kind == Operation::Kind::Store) clocks_.clear(operation);
      clocks_.release(operation);
    }
    return races;
  }

  SyncClocks clocks_;
  std::map<LocationId, AccessHistory> histories_;
};

}  // namespace

std::unique_ptr<Detector> makeTsan03() { return std::make_unique<Tsan03>(); }

}  // namespace fencepost
