#include "explorer/dpor/cell_table.hpp"

namespace fencepost::dpor {

bool CellTable::mayDie(Address address) const {
  const Global* global = program_.globalAt(address);
  return global == nullptr ? address.isAllocated() : global->mortal;
}

Cell& CellTable::at(Extent extent) {
  const auto [entry, isNew] = cells_.try_emplace(extent);
  Cell& cell = entry->second;
  if (!isNew) return cell;
  cell.address = extent.address;
  cell.width = extent.width;
  cell.initial.value = program_.initialValue(extent.address, extent.width);
  cell.initial.cell = &cell;
  cell.initial.ranked = &cell.initial;
  cell.mo.push_back(&cell.initial);
  cell.initial.unset = program_.startsUnset(extent.address);
  if (mayDie(extent.address)) {
    cell.object = &objectAt(extent.address);
    cell.object->cells.push_back(&cell);
  }
  const Extent earliest{Address{extent.address.bits - sizeof(WideValue)}, 0};
  for (auto near = cells_.lower_bound(earliest);
       near != cells_.end() && near->first.address < extent.address + extent.width; ++near) {
    if (near == entry || !near->first.overlaps(extent)) continue;
    near->second.overlapping.push_back(&cell);
    cell.overlapping.push_back(&near->second);
  }
  return cell;
}

}  // namespace fencepost::dpor
