#include "explorer/dpor/location_table.hpp"

namespace fencepost::dpor {

bool LocationTable::mayDie(Address address) const {
  const Global* global = program_.globalAt(address);
  return global == nullptr ? address.isAllocated() : global->hasFiniteLifetime;
}

Location& LocationTable::at(Extent extent) {
  const auto [entry, isNew] = locations_.try_emplace(extent);
  Location& location = entry->second;
  if (!isNew) return location;
  location.address = extent.address;
  location.width = extent.width;
  location.initial.value = program_.initialValue(extent.address, extent.width);
  location.initial.location = &location;
  location.initial.ranked = &location.initial;
  location.mo.push_back(&location.initial);
  location.initial.uninitialised = program_.indeterminateAtFirst(extent.address);
  if (mayDie(extent.address)) {
    location.object = &objectAt(extent.address);
    location.object->locations.push_back(&location);
  }
  const Extent earliest{Address{extent.address.bits - sizeof(WideValue)}, 0};
  for (auto near = locations_.lower_bound(earliest);
       near != locations_.end() && near->first.address < extent.address + extent.width; ++near) {
    if (near == entry || !near->first.overlaps(extent)) continue;
    near->second.overlapping.push_back(&location);
    location.overlapping.push_back(&near->second);
  }
  return location;
}

}  // namespace fencepost::dpor
