#include "explorer/states/abstraction/precision.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace fencepost::states {
namespace {

constexpr std::size_t largestValueSet = 256;

constexpr std::array<bool Precision::*, 10> switches{&Precision::weak,
                                                     &Precision::addressesMatter,
                                                     &Precision::namesMatter,
                                                     &Precision::acquiresByFence,
                                                     &Precision::additionsMatter,
                                                     &Precision::arrivalsMatter,
                                                     &Precision::showsBlocking,
                                                     &Precision::ordersFences,
                                                     &Precision::mainTakesPart,
                                                     &Precision::secondChildTakesPart};

LocationPrecision joined(const LocationPrecision& old, const LocationPrecision& refinement) {
  LocationPrecision both = old;
  both.history = std::max(old.history, refinement.history);
  for (bool LocationPrecision::*fact :
       {&LocationPrecision::racy, &LocationPrecision::escapes, &LocationPrecision::widens,
        &LocationPrecision::exposed, &LocationPrecision::betweenJoins})
    both.*fact = old.*fact || refinement.*fact;
  if (refinement.lockset && !old.lockset) both.lockset = refinement.lockset;
  if (refinement.lockset)
    std::erase_if(*both.lockset,
                  [&](Value guard) { return std::ranges::count(*refinement.lockset, guard) == 0; });
  both.values.clear();
  both.kinds |= refinement.kinds;
  std::ranges::set_union(old.values, refinement.values, std::back_inserter(both.values));
  if (both.values.size() > largestValueSet) both.history = HistoryMode::Full;
  if (both.history == HistoryMode::Full) both.values.clear();
  return both;
}

}  // namespace

const LocationPrecision& Precision::of(LocationClass locationClass) const {
  static const LocationPrecision none;
  const auto found = locations.find(locationClass);
  return found == locations.end() ? none : found->second;
}

bool Precision::concernsAll() const {
  return grouping != Grouping{} ||
         std::ranges::any_of(switches, [&](bool Precision::*each) { return this->*each; });
}

bool Precision::needsRestart(const Precision& refinement) const {
  bool restarts = refinement.grouping > grouping;
  for (bool Precision::*each : switches) restarts = restarts || (refinement.*each && !(this->*each));
  return restarts || std::ranges::any_of(refinement.locations, [&](const auto& entry) {
           const LocationPrecision& old = of(entry.first);
           LocationPrecision both = joined(old, entry.second);
           both.values = old.values;
           return both != old;
         });
}

bool Precision::absorb(const Precision& refinement) {
  bool changed = refinement.grouping > grouping;
  grouping = std::max(grouping, refinement.grouping);
  for (bool Precision::*each : switches) {
    if (refinement.*each && !std::exchange(this->*each, true)) changed = true;
  }
  for (const auto& [locationClass, added] : refinement.locations) {
    LocationPrecision& old = locations[locationClass];
    LocationPrecision both = joined(old, added);
    changed = changed || both != old;
    old = std::move(both);
  }
  return changed;
}

}  // namespace fencepost::states
