// The abstract program under one precision: which steps a thread can take in a state, and what each does.
//
// Invariant: every execution without load buffering that any model allows is a path of this system, at least
// up to a step that asks for a refinement or throws `Unsupported`. The system may have more paths, so the
// errors that it finds are only abstract counterexamples. This class dispatches, and each part has its own
// argument.
#pragma once

#include "explorer/states/transitions/memory_accesses.hpp"
#include "explorer/states/transitions/thread_lifetimes.hpp"

namespace fencepost::states {

/// Each worker has its own.
class TransitionSystem {
 public:
  /// Every step is added to `trace`, unless that is null. The arguments must outlive it.
  TransitionSystem(const Program& program, const SearchOptions& options, const Precision& precision,
                   LocalStateCache& localStates, Trace* trace);
  TransitionSystem(const TransitionSystem&) = delete;
  TransitionSystem& operator=(const TransitionSystem&) = delete;

  State initial();
  /// Gives none if the thread is blocked or has stopped. All have one mover, but for the failures of a
  /// compare-exchange.
  void list(const State& state, ThreadSlot thread, std::vector<Transition>& transitions);
  /// Returns the thread's new slot, or none if it has ended.
  ThreadSlot take(State& state, ThreadSlot thread, const Transition& transition);
  /// Checks what a thread computes between two actions against the precision. `take` does this too.
  void recordLocalEffects(const State& state, const LocalStep& step);
  /// The next step is one before which threads are switched.
  void beginCommit() { objects_.noteThreadSwitch(); }

  /// Of all steps since the caller last cleared it.
  ExpansionResult& result() { return result_; }
  Abstraction& abstraction() { return abstraction_; }
  Reporter& reporter() { return reporter_; }

 private:
  void fence(State& state, ThreadState& self);
  void fork(State& state, ThreadSlot thread, const LocalStep& step);
  void releaseWaiters(State& state, Address signal);

  ExpansionResult result_;
  LocalStateCache::Cache steps_;
  Abstraction abstraction_;
  Reporter reporter_;
  ObjectLifetimes objects_;
  ThreadLifetimes threads_;
  MemoryAccesses accesses_;
  std::vector<Transition> polls_;
};

}  // namespace fencepost::states
