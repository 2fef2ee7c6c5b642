// Goldilocks (Elmas, Qadeer and Tasiran, PLDI 2007). Each past access has a set of the threads that come
// after it, and of the locks and volatiles through which another thread could. Reads have sets of their
// own, so that they may be concurrent.
#include <algorithm>
#include <map>

#include "analysis/detectors/detector.hpp"

namespace fencepost {
namespace {

class Goldilocks final : public Detector {
  struct Owners {
    std::set<ThreadId> threads;
    std::set<LocationId> devices;

    void grow(const Operation& operation) {
      if (operation.acquiresAsVolatile() && devices.contains(operation.location))
        threads.insert(operation.thread);
      if (operation.kind == Operation::Kind::Join && threads.contains(operation.peer))
        threads.insert(operation.thread);
      if (!threads.contains(operation.thread)) return;
      if (operation.releasesAsVolatile()) devices.insert(operation.location);
      if (operation.kind == Operation::Kind::Fork) threads.insert(operation.peer);
    }
  };
  /// The last read of each thread, and under no thread the last write.
  using Variable = std::map<ThreadId, Owners>;

  bool observe(const Operation& operation) override {
    if (!operation.isPlain()) {
      for (auto& [location, variable] : variables_) {
        for (auto& [reader, owners] : variable) owners.grow(operation);
      }
      return false;
    }
    Variable& variable = variables_[operation.location];
    const bool races = std::ranges::any_of(variable, [&](const auto& past) {
      return (operation.writes() || !past.first) && !past.second.threads.contains(operation.thread);
    });
    if (operation.writes()) variable.clear();
    variable[operation.writes() ? ThreadId{} : operation.thread] = {{operation.thread}, {}};
    return races;
  }

  std::map<LocationId, Variable> variables_;
};

}  // namespace

std::unique_ptr<Detector> makeGoldilocks() { return std::make_unique<Goldilocks>(); }

}  // namespace fencepost
