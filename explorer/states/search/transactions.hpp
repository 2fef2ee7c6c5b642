// The turns that one thread can take from a state. Threads are switched only between turns.
//
// A turn is any number of steps that can be put off, then one step of any kind, and then all the steps that
// can be done at once. By Lipton's argument, every execution can be rearranged into whole turns. Among the
// first steps, a way is dropped if it comes back to where the thread has been, or gets to where another way
// does with less knowledge. Knowing less only allows more.
#pragma once

#include <deque>
#include <functional>

#include "explorer/states/machine.hpp"

namespace fencepost::states {

/// What a thread can do in a state, besides its turns.
struct ThreadStatus {
  bool stops = false;        ///< By reading the latest writes, it fails or makes a false assumption.
  bool blocks = false;       ///< It waits or spins where it is, until another thread writes.
  bool blocksLater = false;  ///< It can come to do so without a write of its own.
};

class TransactionBuilder {
 public:
  TransactionBuilder(Machine& machine, const Precision& precision)
      : machine_(machine), precision_(precision) {}

  /// Is given each state after a turn, which it may change, and whether all ways in that turn were fresh.
  using Sink = std::function<void(State&, bool)>;
  ThreadStatus from(const State& state, std::size_t thread, const Sink& sink);
  /// Lets the threads that are `mayAdvance` take all the steps that can be done at once.
  void settle(State& state);

 private:
  using InnerNodeId = Index<struct InnerNodeTag>;
  /// A state within a turn, at which the thread has a choice or must commit.
  struct InnerNode {
    const State* state;
    InnerNodeId parent;
    InnerNodeId subsumedBy;  ///< One that has made this one needless.
    InnerNodeId fairNext;    ///< Where its only fresh way leads, if that is another stop.
    bool blocks = false;
    bool yields = false;  ///< It ends a turn, since the thread keeps coming back with changes.
    bool ends = false;
    bool fair = false;  ///< Reached by fresh ways.
  };
  struct Link {
    InnerNodeId from;
    InnerNodeId to;
  };

  void expand(InnerNodeId id);
  void advance(InnerNodeId id, const Transition& transition);
  bool leadsBack(InnerNodeId id, const Transition& transition);
  bool run(State& state, std::size_t& thread, Mover most);
  InnerNodeId onTrail(InnerNodeId id, const LocalState& at, Value writeDigest) const;
  void link(InnerNodeId from, const Transition& transition, InnerNodeId to);
  bool subsumes(const State& first, const State& second) const;
  InnerNodeId resolved(InnerNodeId id) const;
  void markFair();
  void commit(InnerNodeId id, const Transition& transition, const Sink& sink);
  void finish(State& state, std::size_t thread, InnerNodeId id, const Transition& transition,
              const Sink& sink, unsigned choices);
  ThreadStatus status(const Sink& sink);

  Machine& machine_;
  const Precision& precision_;
  std::size_t thread_ = 0;
  Table<InnerNodeId, InnerNode> nodes_;
  std::vector<Link> fairLinks_;
  std::vector<std::pair<InnerNodeId, Transition>> commits_;
  std::deque<State> pool_;
  State scratch_;
  std::vector<Transition> transitions_;
  std::vector<Transition> runTransitions_;
};

}  // namespace fencepost::states
