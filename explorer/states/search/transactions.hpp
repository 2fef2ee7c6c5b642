// The transactions that one thread can run from a state. Threads are switched only between transactions.
//
// A transaction is any number of right movers, then one step of any kind, its commit, and then as many left
// movers as follow (Lipton, CACM 1975). Every execution can be rearranged into transactions. One that never
// commits is a successor too if it has written something, and a loop ends a transaction after a few
// iterations, so that no thread is ignored.
//
// The steps before the commit form a tree of inner nodes, from which two kinds of branch are dropped:
// - One that comes back to an ancestor's local state with no net write, and no new record that could matter.
//   It has only enlarged its views.
// - One that is subsumed: another has the same local state and effects, with views that are no larger.
// A branch that blocks or stops without a write gives no state either. Its reads are checked when it runs
// again after a conflicting write.
//
// Invariant: whatever can follow a dropped branch can follow the node that stands for it, since a smaller
// view allows more reads and more races.
#pragma once

#include <deque>
#include <functional>

#include "explorer/states/transitions/transition_system.hpp"

namespace fencepost::states {

/// What a thread can do in a state, besides its transactions.
struct ThreadStatus {
  bool stops = false;        ///< By reading the latest writes, it fails or makes a false assumption.
  bool blocks = false;       ///< It waits or spins where it is, until another thread writes.
  bool blocksLater = false;  ///< It can come to wait or spin before it commits.
};

class TransactionBuilder {
 public:
  explicit TransactionBuilder(TransitionSystem& system) : system_(system) {}

  /// Is given each state after a transaction, which it may change, and whether fair transitions lead to it.
  using Sink = std::function<void(State&, bool)>;
  ThreadStatus from(const State& state, ThreadSlot thread, const Sink& sink);
  /// Lets the threads that `mayAdvance` take their left movers.
  void advanceUnblocked(State& state);

 private:
  using InnerNodeId = Index<struct InnerNodeTag>;
  /// A state within a transaction, at which the thread has a choice or must commit.
  struct InnerNode {
    const State* state;
    InnerNodeId parent;
    InnerNodeId subsumedBy;
    InnerNodeId fairNext;  ///< Where its only fair transition leads, if that is another inner node.
    bool blocks = false;
    bool yields = false;   ///< It ends the transaction, since a loop keeps coming back to it with changes.
    bool commits = false;  ///< A fair transition from it gives a successor.
    bool ends = false;     ///< The thread has stopped for good.
    bool fair = false;     ///< Fair transitions lead to it from the root.
  };
  struct Link {
    InnerNodeId from;
    InnerNodeId to;
  };

  void expand(InnerNodeId id);
  void advance(InnerNodeId id, const Transition& transition);
  bool leadsBack(InnerNodeId id, const Transition& transition);
  bool run(State& state, ThreadSlot& thread, Mover allowed);
  InnerNodeId ancestorAt(InnerNodeId id, const LocalState& at, Value writeDigest) const;
  bool losesRecords(InnerNodeId ancestor, const State& state) const;
  void link(InnerNodeId from, const Transition& transition, InnerNodeId to);
  bool subsumes(const State& first, const State& second) const;
  InnerNodeId resolved(InnerNodeId id) const;
  void markFair();
  void commit(InnerNodeId id, const Transition& transition, const Sink& sink);
  void finish(State& state, ThreadSlot thread, InnerNodeId id, const Transition& transition, const Sink& sink,
              unsigned choices);
  bool isOnCycle(InnerNodeId id, InnerNodeId with) const;
  Table<InnerNodeId, bool> fairlyReachableFrom(InnerNodeId id) const;
  Table<InnerNodeId, bool> trappedByChoices() const;
  ThreadStatus finishUncommitted(const Sink& sink);

  TransitionSystem& system_;
  ThreadSlot thread_;
  Table<InnerNodeId, InnerNode> nodes_;
  std::vector<Link> fairLinks_;
  bool linksChoices_ = false;
  std::vector<std::pair<InnerNodeId, Transition>> commits_;
  std::deque<State> pool_;  ///< The states of the inner nodes. Their storage is reused.
  State scratch_;
  std::vector<Transition> transitions_;
  std::vector<Transition> runTransitions_;  ///< Those at which `run` has stopped.
};

}  // namespace fencepost::states
