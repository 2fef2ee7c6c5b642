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
struct Prospects {
  bool stops = false;        ///< By reading the latest writes, it fails or makes a false assumption.
  bool blocks = false;       ///< It waits or spins where it is, until another thread writes.
  bool blocksLater = false;  ///< It can come to do so without a write of its own.
};

class Turns {
 public:
  Turns(Machine& machine, const Lore& lore) : machine_(machine), lore_(lore) {}

  /// Is given each state after a turn, which it may change, and whether all ways in that turn were fresh.
  using Sink = std::function<void(State&, bool)>;
  Prospects from(const State& state, std::size_t who, const Sink& sink);
  /// Lets the threads that are `woken` take all the steps that can be done at once.
  void settle(State& state);

 private:
  using StopId = Index<struct StopTag>;
  /// A state within a turn, at which the thread has a choice or must commit.
  struct Stop {
    const State* state;
    StopId parent;
    StopId better;     ///< One that has made this one needless.
    StopId freshNext;  ///< Where its only fresh way leads, if that is another stop.
    bool blocks = false;
    bool yields = false;  ///< It ends a turn, since the thread keeps coming back with changes.
    bool ends = false;
    bool fresh = false;  ///< Reached by fresh ways.
  };
  struct Link {
    StopId from;
    StopId to;
  };

  void expand(StopId id);
  void advance(StopId id, const Way& way);
  bool leadsBack(StopId id, const Way& way);
  bool run(State& state, std::size_t& who, Mover most);
  StopId onTrail(StopId id, const LocalState& at, Value effects) const;
  void link(StopId from, const Way& way, StopId to);
  bool isBetter(const State& first, const State& second) const;
  StopId resolved(StopId id) const;
  void markFresh();
  void commit(StopId id, const Way& way, const Sink& sink);
  void finish(State& state, std::size_t who, StopId id, const Way& way, const Sink& sink, unsigned choices);
  Prospects prospects(const Sink& sink);

  Machine& machine_;
  const Lore& lore_;
  std::size_t who_ = 0;
  Table<StopId, Stop> stops_;
  std::vector<Link> freshLinks_;
  std::vector<std::pair<StopId, Way>> commits_;
  std::deque<State> pool_;
  State scratch_;
  std::vector<Way> ways_;
  std::vector<Way> runWays_;
};

}  // namespace fencepost::states
