#include "explorer/states/semantics/race_monitor.hpp"

#include "base/invariant.hpp"

namespace fencepost::states {

bool UnorderedAccesses::includeAnyIn(const Object& object) const {
  return std::ranges::any_of(itemsIn(records_, object), [&](const AccessRecord& record) {
    return isInside(record.address, object.address) && !cur_.contains(record.token);
  });
}

Token RaceMonitor::epoch() {
  if (self_.epoch != Token::None) return self_.epoch;
  self_.epoch = state_.newToken();
  self_.cur.add(self_.epoch);
  self_.own.add(self_.epoch);
  return self_.epoch;
}

void RaceMonitor::record(AccessRecord access) {
  FENCEPOST_ASSERT(access.kind != AccessKind::Allocation);
  // The allocation's record covers the accesses of its epoch: whatever is unordered with those is unordered
  // with the allocation, which is an error too.
  if (!access.racy && access.address.isAllocated() &&
      std::ranges::any_of(itemsAt(state_.records, access.address.base()), [&](const AccessRecord& old) {
        return old.kind == AccessKind::Allocation && old.token == self_.epoch;
      }))
    return;

  access.token = epoch();
  const auto earlier = itemsAt(state_.records, access.address);
  if (std::ranges::any_of(earlier, [&](const AccessRecord& old) {
        return old.token == access.token && old.kind == access.kind &&
               (!access.racy || old.origin == access.origin);
      }))
    return;
  const auto isCovered = [&](const AccessRecord& old) {
    if (old.kind == AccessKind::Allocation || !self_.cur.contains(old.token)) return false;
    if (access.racy) return old.kind == access.kind && old.origin == access.origin;
    return old.kind == access.kind || access.kind == AccessKind::PlainWrite ||
           (access.kind == AccessKind::Store && atomicKinds.has(old.kind));
  };
  state_.records.insert(
      state_.records.erase(std::remove_if(earlier.begin(), earlier.end(), isCovered), earlier.end()), access);
  (readKinds.has(access.kind) ? state_.readDigest : state_.writeDigest) +=
      digestOf(access.address.bits,
               ~static_cast<Value>(access.kind) + (access.racy ? Value{access.origin.get()} << 8U : 0));
}

void RaceMonitor::recordAllocation(Address object, InstructionId origin) {
  const AccessRecord allocation{
      .address = object, .origin = origin, .token = epoch(), .kind = AccessKind::Allocation};
  state_.records.insert(itemsAt(state_.records, object).begin(), allocation);
}

bool RaceMonitor::hasStoredInEpoch(Address location, InstructionId origin) const {
  return std::ranges::any_of(itemsAt(state_.records, location), [&](const AccessRecord& record) {
    return record.token == self_.epoch && record.kind == AccessKind::PlainWrite && record.origin == origin;
  });
}

void RaceMonitor::forgetOwnRecords() {
  std::erase_if(state_.records, [&](const AccessRecord& record) {
    return self_.own.contains(record.token) && !record.betweenJoins && !record.isNew;
  });
  self_.epoch = Token::None;
}

}  // namespace fencepost::states
