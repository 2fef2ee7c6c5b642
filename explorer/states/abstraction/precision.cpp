#include "explorer/states/abstraction/precision.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/invariant.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t largestValueSet = 256;

constexpr std::array<bool Precision::*, 10> globalFlags{&Precision::weak,
                                                        &Precision::addressesMatter,
                                                        &Precision::namesMatter,
                                                        &Precision::acquiresByFence,
                                                        &Precision::additionsMatter,
                                                        &Precision::arrivalsMatter,
                                                        &Precision::showsBlocking,
                                                        &Precision::ordersFences,
                                                        &Precision::mainTakesPart,
                                                        &Precision::secondChildTakesPart};

LocationPrecision joined(const LocationPrecision& old, const LocationPrecision& added) {
  FENCEPOST_ASSERT(std::ranges::is_sorted(old.values) && std::ranges::is_sorted(added.values));
  LocationPrecision both = old;
  both.history = std::max(old.history, added.history);
  for (bool LocationPrecision::*flag :
       {&LocationPrecision::racy, &LocationPrecision::escapes, &LocationPrecision::widens,
        &LocationPrecision::exposed, &LocationPrecision::betweenJoins})
    both.*flag = old.*flag || added.*flag;
  if (added.lockset && !old.lockset) both.lockset = added.lockset;
  if (added.lockset)
    std::erase_if(*both.lockset, [&](Value mutex) { return std::ranges::count(*added.lockset, mutex) == 0; });
  both.kinds |= added.kinds;
  both.values.clear();
  std::ranges::set_union(old.values, added.values, std::back_inserter(both.values));
  if (both.values.size() > largestValueSet) both.history = HistoryMode::Full;
  if (both.history == HistoryMode::Full) both.values.clear();
  return both;
}

}  // namespace

Precision Precision::initial(Reductions reductions) {
  Precision precision;
  precision.addressesMatter = !reductions.has(Reduction::HeapSymmetry);
  precision.namesMatter = !reductions.has(Reduction::ThreadSymmetry);
  precision.additionsMatter = precision.arrivalsMatter = !reductions.has(Reduction::CommutingUpdates);
  if (!reductions.has(Reduction::GroupJoins)) precision.grouping = Grouping::None;
  if (!reductions.has(Reduction::HistoryAbstraction)) precision.otherLocations.history = HistoryMode::Full;
  if (!reductions.has(Reduction::Locksets)) precision.otherLocations.lockset.emplace();
  return precision;
}

bool Precision::isGlobal() const {
  return grouping != Grouping{} ||
         std::ranges::any_of(globalFlags, [&](bool Precision::*flag) { return this->*flag; });
}

bool Precision::needsRestart(const Precision& refinement) const {
  bool changes = refinement.grouping > grouping;
  for (bool Precision::*flag : globalFlags) changes = changes || (refinement.*flag && !(this->*flag));
  return changes || std::ranges::any_of(refinement.locations, [&](const auto& entry) {
           const LocationPrecision& old = of(entry.first);
           LocationPrecision both = joined(old, entry.second);
           both.values = old.values;
           return both != old;
         });
}

bool Precision::refine(const Precision& refinement) {
  FENCEPOST_ASSERT(refinement.otherLocations == LocationPrecision{});
  bool changed = refinement.grouping > grouping;
  grouping = std::max(grouping, refinement.grouping);
  for (bool Precision::*flag : globalFlags) {
    if (refinement.*flag && !std::exchange(this->*flag, true)) changed = true;
  }
  for (const auto& [locationClass, added] : refinement.locations) {
    LocationPrecision& old = locations.try_emplace(locationClass, otherLocations).first->second;
    LocationPrecision both = joined(old, added);
    changed = changed || both != old;
    old = std::move(both);
  }
  FENCEPOST_ASSERT(!needsRestart(refinement));
  return changed;
}

void Precision::forgetRaces() {
  for (auto& [locationClass, precision] : locations) precision.racy = false;
}

}  // namespace fencepost::states
