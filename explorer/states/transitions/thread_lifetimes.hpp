// Forks, joins, detaches and ends of threads.
//
// The main thread joins the members of a `SymmetryGroup` as one. Its first join waits until all have ended,
// and only its last acquires their views. So a state need not say which members have ended, and they can be
// symmetric.
//
// Invariant: all members return the same value, only the main thread joins them, and between its first join
// and its last it takes only steps that commute with all others. Putting those off until every member has
// ended then loses nothing, and acquiring late only adds errors. Whatever breaks this refines the `Grouping`,
// as does an error between the joins. For members that never end, see `Expander::checkPartialJoins`.
#pragma once

#include "explorer/states/transitions/object_lifetimes.hpp"

namespace fencepost::states {

class ThreadLifetimes {
 public:
  ThreadLifetimes(Abstraction& abstraction, ObjectLifetimes& objects)
      : abstraction_(abstraction), objects_(objects) {}

  /// `parent` is about to go to the local state `next`, and its child starts at `start`.
  void fork(State& state, ThreadSlot parent, const LocalState& next, const LocalState& start);
  /// The end that the join at which `thread` stands would get its result from. Null if it must wait.
  const Action* awaitedEnd(const State& state, ThreadSlot thread);
  void join(State& state, ThreadSlot thread);
  void detach(State& state, ThreadName name);
  void end(State& state, ThreadSlot thread);

 private:
  Abstraction& abstraction_;
  ObjectLifetimes& objects_;
};

}  // namespace fencepost::states
