// Allocation, escape and deallocation of objects.
//
// Invariant: an object that is not `published` can be reached by one thread only. A pointer gets to another
// thread only through a published object, a fork or a thread's result, and each of these publishes all that
// it leads to, old messages included. An object that only the child can reach after a fork changes hands and
// stays private. A pointer that is hidden in other bits sets `addressesMatter`, under which every object is
// published. So accesses to an unpublished object commute with all steps of other threads.
//
// A free commutes too, if every access to the object happens before it. If one does not, the free finds its
// record, or the access finds the object dead. Either is an error, after which the engine gives up.
#pragma once

#include "explorer/states/transitions/reporter.hpp"

namespace fencepost::states {

class ObjectLifetimes {
 public:
  ObjectLifetimes(const Program& program, Abstraction& abstraction, Reporter& reporter)
      : program_(program), abstraction_(abstraction), reporter_(reporter) {}

  void allocate(State& state, ThreadSlot thread);
  void free(State& state, ThreadSlot thread);
  /// Other threads can now reach what `value` leads to. With `kept`, only the objects that those values lead
  /// to as well are shared: the rest change hands.
  void publish(State& state, Value value, const std::vector<Value>* kept = nullptr);
  /// Throws `Unsupported` unless the access at which `thread` stands is within a live object.
  void requireAlive(const State& state, ThreadSlot thread, const Object* object);

  /// A pointer to `older` was compared with one to `newer`. Asks for a search in which `newer` reuses the
  /// block of `older`, if it could: see explorer/reuse.hpp.
  void noteComparison(const State& state, Address older, Address newer);
  /// Other threads can have run since the allocations so far.
  void noteThreadSwitch() { recentAllocations_.clear(); }

 private:
  [[noreturn]] void reportMisuse(const State& state, ThreadSlot thread);

  const Program& program_;
  Abstraction& abstraction_;
  Reporter& reporter_;
  std::vector<Address> recentAllocations_;
};

}  // namespace fencepost::states
