// The execution graph of the DPOR search, with an undo log in place of copies.
//
// An event is added only after everything that it depends on, so its clocks are computed once and stay
// right while it is in the graph. `hb` uses the model's release sequence, or `updates` in place of
// `blocking`; `hbIsExact` tells when that makes no difference.
#pragma once

#include "axiomatic/model.hpp"
#include "explorer/dpor/blocking_sequences.hpp"
#include "explorer/dpor/local_states.hpp"

namespace fencepost::dpor {

struct GraphThread {
  LocalState* at = nullptr;
  EventNode* last = nullptr;  ///< Its last event, or else its fork.
  ThreadName name;
  Epoch events = 0;
  std::vector<EventNode*> joins;  ///< The events that have joined it.
};

class Graph {
 public:
  Graph(const Program& program, const ThreadSettings& settings, ReleaseSequence sequence);
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  const GraphThread& thread(ThreadIndex slot) const { return threads_[slot]; }
  const ThreadSet& threads() const { return live_; }
  const ThreadSet& threadsThatAre(Readiness readiness) const {
    return byReadiness_[static_cast<std::size_t>(readiness)];
  }
  std::optional<ThreadIndex> indexOf(ThreadName name) const {
    const auto likely = static_cast<ThreadIndex>(name.code % limits::threads);
    return live_.contains(likely) && threads_[likely].name == name ? likely : findIndex(name);
  }

  /// Follow `older` from here until `origin`.
  EventNode* newest() const { return origin_.older; }
  EventNode* oldest() const { return origin_.newer; }
  const EventNode* origin() const { return &origin_; }
  unsigned size() const { return size_; }
  unsigned seqCstEvents() const { return seqCstEvents_; }
  bool hasSuspects() const { return suspects_ != 0; }
  bool hasDetached() const { return !detached_.empty(); }
  bool hbIsExact() const { return extendedSequences_ == 0 || !acquiresFromExtension(); }

  LocationTable& locations() { return locations_; }
  LocalStateCache& localStates() { return localStates_; }
  /// A number that no earlier walk has put in a location.
  std::uint64_t newVisit() { return ++visits_; }

  /// The place in `mo` of the last write that an access after `previous` must not go behind.
  static std::uint32_t coherenceFloor(const EventNode& previous, const Location& location) {
    const Clock& hb = previous.hb;
    std::uint32_t floor = 0;
    for (const ThreadIndex other : location.accessors& hb.known()) {
      const EventNode* access = location.lastAccessUpTo(other, hb[other]);
      if (access != nullptr) floor = std::max(floor, access->ranked->position);
    }
    return floor;
  }

  /// Calls `visit` with each access of `location` that is not in `hb`.
  template <class Visit>
  static void forEachUnordered(const Location& location, const Clock& hb, Visit visit) {
    for (const ThreadIndex other : location.accessors) {
      for (const EventNode* access = location.last[other]; access != nullptr && access->epoch > hb[other];
           access = access->previousAtLocation)
        visit(*access);
    }
  }
  static bool conflict(const EventNode& a, const EventNode& b) {
    return (a.writes() || b.writes()) && (a.order == Order::Plain || b.order == Order::Plain);
  }

  /// What the thread's next read gets from `source`.
  Value valueFor(ThreadIndex slot, const EventNode& source) const {
    return source.location->overlapping.empty() ? source.value
                                                : overlaidValue(slot, source).value_or(source.value);
  }

  // Each adds the thread's next action as an event. A `stamp` of 0 is a new one.
  EventNode& addRead(ThreadIndex slot, EventNode& source, bool succeeds, std::uint32_t stamp);
  EventNode& addWrite(ThreadIndex slot, const EventNode& moPredecessor);
  EventNode& addOther(ThreadIndex slot, Value choice);
  /// Takes out the last event of its thread.
  void remove(EventNode& node);

  struct Mark {
    std::uint32_t changes;
    std::uint32_t nodes;
    std::uint32_t localStates;
  };
  Mark mark() const {
    return {static_cast<std::uint32_t>(log_.size()), static_cast<std::uint32_t>(nodes_.size()),
            static_cast<std::uint32_t>(localStates_.mark())};
  }
  void undoTo(const Mark& mark);

  /// From now on, an overlap does not start the search again until `refineLayout` is called, which must be
  /// before anything is concluded from the graph. So one attempt can learn all the elements of an array.
  void deferRefinement() { defersRefinement_ = true; }
  void refineLayout();

 private:
  struct Change {
    EventNode* node;
    LocalState* forked;  ///< Where the thread of a removed fork begins.
    bool added;
  };

  std::optional<ThreadIndex> findIndex(ThreadName name) const;
  EventNode& begin(ThreadIndex slot, EventKind kind, Order order, const Reply& reply);
  std::optional<Value> overlaidValue(ThreadIndex slot, const EventNode& source) const;
  void checkOverlaps(EventNode& node);
  void release(EventNode& write);
  void acquireAtFence(EventNode& fence) const;
  bool acquiresFromExtension() const;
  EventNode& commit(EventNode& node, LocalState* forked = nullptr);
  bool misusesMemory(const EventNode& node);
  bool isClaimed(ThreadName thread) const;
  void link(EventNode& node, LocalState* forked);
  void unlink(EventNode& node);
  void linkAccess(EventNode& node);
  static void unlinkAccess(EventNode& node);
  void linkOther(EventNode& node, LocalState* forked);
  void unlinkOther(EventNode& node);
  void moveThread(ThreadIndex slot, LocalState& local);
  void openThread(ThreadIndex slot, LocalState& first, EventNode& fork);

  const Program& program_;
  const Assumptions& assumptions_;
  bool defersRefinement_ = false;
  std::set<Value> newBoundaries_;
  ReleaseSequence sequence_;
  Table<InstructionId, bool> unblockable_ =
      sequence_ == ReleaseSequence::Blocking ? unblockableStores(program_) : Table<InstructionId, bool>();
  LocationTable locations_;
  LocalStateCache localStates_;
  Pool<EventNode> nodes_;
  std::vector<Change> log_;
  ClockWidth width_;
  ThreadSet live_;
  std::array<ThreadSet, static_cast<std::size_t>(Readiness::Ended) + 1> byReadiness_;
  unsigned size_ = 0;
  unsigned seqCstEvents_ = 0;
  unsigned suspects_ = 0;
  unsigned extendedSequences_ = 0;
  std::uint64_t visits_ = 0;
  std::vector<ThreadName> detached_;
  std::array<GraphThread, limits::threads> threads_;
  EventNode origin_;  ///< Precedes the first threads, and closes the circular list of events.
};

}  // namespace fencepost::dpor
