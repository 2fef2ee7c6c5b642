// Happens-before race detection, with epochs as in FastTrack. An epoch is one token for all that a thread
// does between two releases, and it travels in the same views as messages do.
//
// Invariant: of each access that was given to `record`, the state has a record, or one that covers it, until
// the access happens before every thread's next step. A record covers an access if that happens before it and
// it conflicts with all that the access does. A later access that is unordered with the first is then
// unordered with the second too, so the location's first race is never missed. From then on the location is
// `racy`, and only a record of the same instruction covers, so that each racing pair is found.
//
// `forgetOwnRecords` is the one exception, and has its own argument.
#pragma once

#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {

/// The later accesses that race with an `earlier` one, unless it happens before them. An initialising write
/// left no message, so it counts as plain here: see `LocationPrecision::exposed`.
constexpr AccessKinds racingWith(AccessKind earlier) {
  using enum AccessKind;
  switch (earlier) {
    case PlainRead: return {PlainWrite, Store, Update, Addition};
    case PlainWrite:
    case InitialisingWrite: return {PlainRead, PlainWrite, Read, Store, Update, Addition};
    case Read: return {PlainWrite};
    case AccessKind::Allocation: return {};
    default: return {PlainRead, PlainWrite};
  }
}

/// The recorded accesses that do not happen before a thread's next step.
class UnorderedAccesses {
 public:
  UnorderedAccesses(const State& state, const ThreadState& self) : records_(state.records), cur_(self.cur) {}

  template <class Visit>
  void forEachAt(Address location, Visit visit) const {
    for (const AccessRecord& record : itemsAt(records_, location)) {
      if (!cur_.contains(record.token)) visit(record);
    }
  }
  /// Visits those that an access of `kind` races with.
  template <class Visit>
  void forEachRace(Address location, AccessKind kind, Visit visit) const {
    forEachAt(location, [&](const AccessRecord& record) {
      if (racingWith(record.kind).has(kind)) visit(record);
    });
  }
  bool includeAllocationOf(Address location) const {
    return location.isAllocated() &&
           std::ranges::any_of(itemsAt(records_, location.base()), [&](const AccessRecord& record) {
             return record.kind == AccessKind::Allocation && !cur_.contains(record.token);
           });
  }
  /// A free races with any of them.
  bool includeAnyIn(const Object& object) const;

 private:
  const std::vector<AccessRecord>& records_;
  const View& cur_;
};

/// Keeps the records of one thread's accesses.
class RaceMonitor {
 public:
  RaceMonitor(State& state, ThreadState& self) : state_(state), self_(self) {}

  /// Gives `access` the thread's epoch, and drops the records that it covers.
  void record(AccessRecord access);
  void recordAllocation(Address object, InstructionId origin);
  /// Has the instruction `origin` made a plain store to a racy location since the thread's last release?
  bool hasStoredInEpoch(Address location, InstructionId origin) const;

  /// Drops the thread's records from earlier transactions. This is for a step at which threads are switched,
  /// while all unordered accesses are seq_cst or lock a mutex. A step that reads from this one happens
  /// after it, and so after the records. Any other can also run before it, from a state that still has them.
  void forgetOwnRecords();

 private:
  Token epoch();

  State& state_;
  ThreadState& self_;
};

}  // namespace fencepost::states
