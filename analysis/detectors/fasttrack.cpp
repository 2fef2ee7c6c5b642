// FastTrack (Flanagan and Freund, PLDI 2009). Until a race, writes are ordered, so one epoch stands for
// them all. Reads need a whole clock only while they are concurrent.
#include "analysis/detectors/sync_clocks.hpp"

namespace fencepost {
namespace {

class FastTrack final : public Detector {
  bool observe(const Operation& operation) override {
    clocks_.synchronise(operation);
    if (!operation.isPlain()) return false;
    const VectorClock& clock = clocks_.of(operation.thread);
    const Epoch now = clock.of(operation.thread);
    Variable& variable = variables_[operation.location];
    const bool afterWrite = clock.covers(variable.write);
    const bool afterReads =
        variable.sharedReads ? clock.covers(*variable.sharedReads) : clock.covers(variable.read);
    if (operation.writes()) {
      variable = {.write = now};
      return !afterWrite || !afterReads;
    }
    if (!variable.sharedReads && !afterReads) variable.sharedReads.emplace().set(variable.read);
    if (variable.sharedReads) variable.sharedReads->set(now);
    variable.read = now;
    return !afterWrite;
  }

  struct Variable {
    Epoch write;
    Epoch read;
    std::optional<VectorClock> sharedReads;
  };
  SyncClocks clocks_;
  std::map<LocationId, Variable> variables_;
};

}  // namespace

std::unique_ptr<Detector> makeFastTrack() { return std::make_unique<FastTrack>(); }

}  // namespace fencepost
