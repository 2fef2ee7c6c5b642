// A state of a whole program: its threads, its memory, and as much of the past as can still matter.
#pragma once

#include <bitset>
#include <span>

#include "explorer/states/abstraction/precision.hpp"
#include "explorer/states/semantics/memory.hpp"
#include "explorer/states/semantics/view.hpp"

namespace fencepost::states {

/// A write that can still be read, or whose release can still be acquired.
struct Message {
  Address address;
  Value value = 0;
  View released;
  Token token =
      Token::None;  ///< Who knows it cannot read an earlier one. A view with it has the earlier ones too.
  bool attached = false;  ///< Nothing can come between the message before and this one.
  bool uninitialised = false;
  bool widened = false;  ///< It shares its token with its neighbours, and they may come in any order, any
                         ///< number of times.
};

/// An access that some thread does not know of yet.
struct AccessRecord {
  Address address;
  InstructionId origin;
  Token token = Token::None;
  AccessKind kind = AccessKind::PlainRead;
  bool racy = false;
  bool betweenJoins = false;
  bool isNew = true;  ///< No other thread has had a turn since.
};

using GroupId = Index<struct GroupTag>;

struct ThreadState {
  const LocalState* at = nullptr;
  View cur;
  View acq;  ///< What an acquire fence would add to that.
  View rel;  ///< What its last release fence released.
  View own;  ///< Its own epochs.
  GroupId group;
  Token epoch = Token::None;  ///< Of its uses since its last release.
  bool ended = false;
  bool detached = false;
  bool faulted = false;     ///< It has misused memory, so what else it does wrong means nothing.
  bool mayAdvance = false;  ///< It may be able to take steps that need no choice.

  ThreadName name() const { return at->thread.name; }
  const Action& action() const { return at->action; }
};

/// Children of the main thread. Its first join of one waits for all, and only its last acquires.
struct SymmetryGroup {
  GroupId id;
  std::bitset<limits::threads> unjoined;
  View cur;                         ///< By those that have ended.
  const LocalState* end = nullptr;  ///< Of one of those. All give the same result.
  bool joiningGroup = false;        ///< Between the first join and the last.
};

using TraceStepId = Index<struct TraceStepTag>;

struct State {
  std::vector<ThreadState> threads;  ///< The main thread comes first.
  std::vector<SymmetryGroup> groups;
  Memory memory;
  /// Both are sorted by `placeOf`. The messages of a location are the end of its `mo`, or none if only its
  /// value matters.
  std::vector<Message> messages;
  std::vector<AccessRecord> records;
  View scView;  ///< The messages that were known at seq_cst fences.
  View taken;
  bool hasDetachedThread =
      false;  ///< A detached thread has ended, so none will ever know all that has happened.
  bool faulted = false;

  // The rest is no part of its identity.
  /// Digests of what has been changed, and of what has been read and recorded.
  Value writeDigest = 0;
  Value readDigest = 0;
  TraceStepId lastStep;

  bool hasOneThread() const { return threads.size() == 1 && groups.empty() && !hasDetachedThread; }
  bool isJoiningGroup(std::size_t thread) const {
    return thread == 0 && std::ranges::any_of(groups, &SymmetryGroup::joiningGroup);
  }
  /// The group that has the thread `name`, or null.
  const SymmetryGroup* groupOf(ThreadName name) const;
  const ThreadState* threadNamed(ThreadName name) const;
  bool hasMembers(GroupId group) const {
    return std::ranges::count(threads, group, &ThreadState::group) != 0;
  }
  /// Is it at a join of a thread or group that still runs?
  bool awaitsOthers(const ThreadState& self) const;

  /// Shortens a history in which a loop has stored the same few values again and again. That only adds
  /// executions.
  void widen(Address location);
  Token newToken();
  /// Forgets what every thread that can still move knows, and frees its tokens.
  void collectGarbage();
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

/// The messages or uses from the address `first` to `last`.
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

/// Those of a whole object and its shadows.
template <class Items>
auto itemsIn(Items& items, const Object& object) {
  return itemsAt(items, object.address, object.address + object.size);
}

}  // namespace fencepost::states
