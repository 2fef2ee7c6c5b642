#include "explorer/states/abstraction/abstraction.hpp"

#include "explorer/states/interruptions.hpp"

namespace fencepost::states {

void Abstraction::refineGroups() {
  refinement_.grouping = precision_.grouping == Grouping::ByFunction ? Grouping::ByPlace : Grouping::None;
}

void Abstraction::narrowLockset(LocationClass locationClass, const std::vector<Value>& held) {
  Precision narrower;
  narrower.locations[locationClass].lockset = held;
  refinement_.refine(narrower);
}

void Abstraction::addToValueSet(const State& state, LocationClass locationClass,
                                const LocationPrecision& current, Value value) {
  if (std::ranges::binary_search(current.values, value)) return;
  LocationPrecision& finer = refinementOf(locationClass);
  // The set serves all states, and in another one a pointer would mean another object.
  if (state.memory.target(value) != nullptr) {
    finer.history = HistoryMode::Full;
  } else if (const auto place = std::ranges::lower_bound(finer.values, value);
             place == finer.values.end() || *place != value) {
    finer.values.insert(place, value);
  }
}

void Abstraction::requireTwoParticipants(ThreadName thread) {
  if (thread.code == 0) require(&Precision::mainTakesPart);
  if (thread.code == 2) require(&Precision::secondChildTakesPart);
  if (thread.code > 2 || (precision_.mainTakesPart && precision_.secondChildTakesPart))
    throw Unsupported{"it relies on seq_cst fences among three threads"};
}

}  // namespace fencepost::states
