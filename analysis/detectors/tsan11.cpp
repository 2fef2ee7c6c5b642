// The paper's own detector. Its clocks, with release sequences and fences, are those that the machine keeps.
#include <map>

#include "analysis/detectors/detector.hpp"

namespace fencepost {
namespace {

class Tsan11 final : public Detector {
  bool observe(const Operation& operation) override {
    if (!operation.location) return false;
    const VectorClock& clock = operation.step->clock;
    const bool writes = operation.writes() || !operation.isAccess();
    return !histories_[operation.location]
                .record({clock.of(operation.thread), {}, writes, operation.isPlain()}, clock)
                .empty();
  }

  std::map<LocationId, AccessHistory> histories_;
};

}  // namespace

std::unique_ptr<Detector> makeTsan11() { return std::make_unique<Tsan11>(); }

}  // namespace fencepost
