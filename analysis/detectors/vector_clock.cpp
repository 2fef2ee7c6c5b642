// The plain vector-clock detector: each variable keeps every thread's last read and last write.
#include "analysis/detectors/sync_clocks.hpp"

namespace fencepost {
namespace {

class VectorClockDetector final : public Detector {
  bool observe(const Operation& operation) override {
    clocks_.synchronise(operation);
    if (!operation.isPlain()) return false;
    const VectorClock& now = clocks_.of(operation.thread);
    Variable& variable = variables_[operation.location];
    const bool races = !now.covers(variable.writes) || (operation.writes() && !now.covers(variable.reads));
    (operation.writes() ? variable.writes : variable.reads).set(now.of(operation.thread));
    return races;
  }

  struct Variable {
    VectorClock reads;
    VectorClock writes;
  };
  SyncClocks clocks_;
  std::map<LocationId, Variable> variables_;
};

}  // namespace

std::unique_ptr<Detector> makeVectorClockDetector() { return std::make_unique<VectorClockDetector>(); }

}  // namespace fencepost
