// A state of a whole program: its threads, its memory, and as much of the past as can still matter.
//
// Invariant: every thread that can still take a step has in its view each access whose record was dropped,
// and a write later in `mo` than each message that was dropped. A thread that waits at a join counts as
// having the view that the join will give it. Views only grow, and a new thread starts with its parent's. So
// no later step could have raced with such an access or read such a message. `checkInvariants` has the
// invariants of the representation.
#pragma once

#include <bitset>
#include <span>

#include "explorer/states/semantics/access_kind.hpp"
#include "explorer/states/semantics/memory.hpp"
#include "explorer/states/semantics/view.hpp"

namespace fencepost::states {

/// A write that can still be read, or whose release can still be acquired.
struct Message {
  Address address;
  Value value = 0;
  View released;  ///< What an acquiring read of it adds to the reader's view.
  /// A thread with this in its view cannot read an earlier message. A view with it has the earlier ones too.
  Token token = Token::None;
  bool attached = false;  ///< No write can come between the message before and this one, as for an update.
  IndeterminateBits uninitialised;
  bool widened = false;  ///< See abstraction/widening.hpp.
};

/// An access that does not yet happen before the next step of every thread.
struct AccessRecord {
  Address address;
  InstructionId origin;
  Token token = Token::None;  ///< Its epoch. It happens before a thread's next step if `cur` has this.
  AccessKind kind = AccessKind::PlainRead;
  bool racy = false;          ///< See `LocationPrecision::racy`.
  bool betweenJoins = false;  ///< See `LocationPrecision::betweenJoins`.
  bool isNew = true;          ///< It was made in the current transaction, so no other thread has run since.
};

using GroupId = Index<struct GroupTag>;

struct ThreadState {
  const LocalState* at = nullptr;
  View cur;  ///< What happens before its next step, and the writes that coherence binds it to.
  View acq;  ///< What an acquire fence would add to `cur`.
  View rel;  ///< `cur` at its last release fence.
  View own;  ///< Its own epochs.
  GroupId group;
  Token epoch = Token::None;  ///< Of its accesses since its last release, once one has been recorded.
  bool ended = false;
  bool detached = false;
  bool faulted = false;     ///< It has made a memory error, so its later errors are not reported.
  bool mayAdvance = false;  ///< Another thread has started or unblocked it in the current transaction.

  ThreadName name() const { return at->thread.name; }
  const Action& action() const { return at->action; }
};

/// Children of the main thread that it joins as one: see transitions/thread_lifetimes.hpp.
struct SymmetryGroup {
  GroupId id;
  std::bitset<limits::threads> unjoined;
  View cur;                         ///< The union of the views of the members that have ended.
  const LocalState* end = nullptr;  ///< Of one of those. All return the same value.
  bool joiningGroup = false;        ///< The main thread has joined some members, but not all.
};

/// A position in `State::threads`, which changes as threads come and go. The main thread is always the first.
using ThreadSlot = Index<struct ThreadSlotTag>;
inline constexpr ThreadSlot mainSlot(0);

using TraceStepId = Index<struct TraceStepTag>;

struct State {
  Table<ThreadSlot, ThreadState> threads;  ///< Sorted by name.
  std::vector<SymmetryGroup> groups;
  Memory memory;
  /// Both are sorted by `placeOf`. The messages of a location are a suffix of its `mo`, or none if only its
  /// value in `memory` matters.
  std::vector<Message> messages;
  std::vector<AccessRecord> records;
  View scView;  ///< The messages that were in some thread's view at its seq_cst fence.
  View liveTokens;
  /// No thread can join a detached one, so none is ever again ordered after all that has happened.
  bool hasDetachedThread = false;
  bool faulted = false;

  // The rest is no part of its key.
  /// Sums of hashes: of changes to memory, to threads and to the records of writes; and of new records of
  /// reads. Within a transaction, equal sums stand for equal effects.
  Value writeDigest = 0;
  Value readDigest = 0;
  TraceStepId lastStep;

  /// Does all that has happened so far happen before the only thread's next step?
  bool hasOneThread() const { return threads.size() == 1 && groups.empty() && !hasDetachedThread; }
  bool isJoiningGroup(ThreadSlot thread) const {
    return thread == mainSlot && std::ranges::any_of(groups, &SymmetryGroup::joiningGroup);
  }
  /// The group that has the thread `name`, or null.
  const SymmetryGroup* groupOf(ThreadName name) const;
  /// None if there is no such thread.
  ThreadSlot slotOf(ThreadName name) const;
  bool hasMembers(GroupId group) const {
    return std::ranges::count(threads, group, &ThreadState::group) != 0;
  }
  /// Is it at a join of a thread or group that still runs?
  bool awaitsOthers(const ThreadState& self) const;

  /// The unpublished objects that `values` lead to, through every write that can still be read.
  std::vector<Address> privateFrom(std::vector<Value> values) const;

  /// Throws `Unsupported` if all are in use.
  Token newToken();
  /// Drops the messages and records that no thread can be affected by any more, and frees their tokens.
  void collectGarbage();
  /// Does nothing in a build without assertions.
  void checkInvariants() const;
  std::size_t bytes() const;
};

template <class Iterator>
struct ItemRange {
  Iterator first;
  Iterator last;
  Iterator begin() const { return first; }
  Iterator end() const { return last; }
  bool empty() const { return first == last; }
};

/// The messages or records from the address `first` to `last`.
template <class Items>
auto itemsAt(Items& items, Address first, Address last) {
  const auto place = [](const auto& item) { return placeOf(item.address); };
  const auto begin = std::ranges::lower_bound(items, placeOf(first), {}, place);
  auto end = begin;
  while (end != items.end() && place(*end) <= placeOf(last)) ++end;
  return ItemRange<decltype(end)>{begin, end};
}

template <class Items>
auto itemsAt(Items& items, Address address) {
  return itemsAt(items, address, address);
}

/// Those of a whole object and of its ghost locations.
template <class Items>
auto itemsIn(Items& items, const Object& object) {
  return itemsAt(items, object.address, object.address + object.size);
}

/// Is `location` a part of the object at `base`? Ghost locations are not, since they outlive it.
constexpr bool isInside(Address location, Address base) {
  return !location.isGhost() && objectOf(location) == base;
}

}  // namespace fencepost::states
