// Reads, writes and fences, by views: the promise-free machine of Kang et al. (POPL 2017). A thread may read
// any write that is not overwritten in its view.
//
// Invariant: a message is in a thread's `cur` only if coherence forbids that thread to read an earlier one,
// and an epoch is in `cur` only if it happens before the thread's next step. Views may be smaller than a
// model has them, and never larger. A smaller view allows more reads and more races, so no execution without
// load buffering is lost.
//
// Departures from the paper:
// - A view is a set of tokens and not a map to timestamps, so that equal states need no renumbering.
// - `rel` is one view and not one for each location. That gives the release sequences of C++20, which are the
//   shortest of any model.
// - A seq_cst access only acquires and releases. A seq_cst fence passes on messages, and no happens-before.
#pragma once

#include "base/invariant.hpp"
#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {

/// A message of a location, by the number of messages after it in `mo`.
enum class Age : std::uint16_t { Latest };

constexpr std::size_t countOf(Age age) { return static_cast<std::size_t>(age); }

/// The messages of one location, in `mo`. With none, its value in memory is all that can be read.
class History {
 public:
  History() = default;
  History(const State& state, Address location) {
    const auto found = itemsAt(state.messages, location);
    messages_ = {found.begin(), found.end()};
  }

  /// How many of the latest writes a thread with the view `cur` may read, or write directly after. At
  /// least 1.
  std::size_t visibleTo(const View& cur) const {
    const std::size_t size = messages_.size();
    std::size_t count = 1;
    while (count < size && !cur.contains(messages_[size - count].token)) ++count;
    while (count < size && messages_[size - count].widened && messages_[size - count - 1].widened) ++count;
    return count;
  }
  /// May a write go directly after it? Not if an update has read it.
  bool isOpenAfter(Age age) const {
    return age == Age::Latest || !messages_[messages_.size() - countOf(age)].attached;
  }
  const Message& operator[](Age age) const {
    FENCEPOST_ASSERT(countOf(age) < messages_.size());
    return messages_[messages_.size() - 1 - countOf(age)];
  }

 private:
  std::span<const Message> messages_;
};

struct Write {
  Cell cell;  ///< The location, and its new value.
  Order order = Order::Plain;
  Age after = Age::Latest;  ///< Its predecessor in `mo`, which an update has read.
  bool isUpdate = false;
  bool isAttached = false;  ///< Nothing can come between its predecessor and it: an update, or an unlock.
};

/// The steps of one thread in one state. An update is a `read` and then a write.
class ViewSemantics {
 public:
  ViewSemantics(State& state, ThreadState& self) : state_(state), self_(self) {}

  /// `acq` need not be kept in a program that has no acquire fence.
  void read(Address location, Age source, Order order, bool keepsAcq = true);

  // In each of these, `latest` is the location's cell before the write.
  /// Adds a message to the location's history. If `mergesUpdates`, an update that changes neither the value
  /// nor what is released adds none, and this returns false. Whoever would read it can read its predecessor.
  bool writeToHistory(const Write& write, const Cell& latest, bool mergesUpdates = false);
  /// Replaces the history by one message. For a location whose older writes need not be read.
  void writeLatestOnly(const Write& write, const Cell& latest);
  /// Leaves no message. For a write that happens before all its readers, and so has nothing to give them.
  void writeOrdered(const Write& write, const Cell& latest);

  // A fence does those of these that its order has, in this order.
  void acquireFence() { self_.cur |= self_.acq; }
  void seqCstFence();
  void releaseFence() { self_.rel = release(Order::Release); }

  /// What a write with `order` releases. A release ends the thread's epoch.
  View release(Order order) {
    if (!releases(order)) return order == Order::Plain ? View{} : self_.rel;
    self_.epoch = Token::None;
    return self_.cur;
  }

 private:
  void setLatest(const Cell& cell, const Cell& latest);
  void addToViewsWith(Token later, Token added);

  State& state_;
  ThreadState& self_;
};

}  // namespace fencepost::states
