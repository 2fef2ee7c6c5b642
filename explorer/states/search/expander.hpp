// The successors of one state: the transactions of each thread, and the check for a deadlock.
//
// Invariant: a thread is skipped only if an earlier one is symmetric to it, with the same local state,
// pointers and views. Its successors are then that thread's, with the two exchanged.
#pragma once

#include "explorer/states/search/canonicaliser.hpp"
#include "explorer/states/search/transactions.hpp"

namespace fencepost::states {

struct StateStatus {
  bool finished = false;  ///< Every thread has ended that must.
  /// That, or it has an error, or a thread stops for good if it reads the latest writes.
  bool ends = false;
  bool hidesBlocking = false;  ///< Some thread `blocksLater`: see `Precision::showsBlocking`.
};

/// Each worker has its own.
class Expander {
 public:
  /// See `TransitionSystem`.
  Expander(const Program& program, const SearchOptions& options, const Precision& precision,
           LocalStateCache& localStates, Trace* trace = nullptr)
      : system_(program, options, precision, localStates, trace),
        precision_(precision),
        canonicaliser_(precision),
        transactions_(system_) {}

  TransitionSystem& system() { return system_; }
  ExpansionResult& result() { return system_.result(); }

  /// Is given each successor with its key, and whether fair transitions lead to it.
  using Sink = std::function<void(const State&, const Fingerprint&, bool)>;
  /// With a null `state`, gives the initial state. If it is interrupted, `result` says so.
  StateStatus expand(const State* state, const Sink& sink);

 private:
  StateStatus expandThreads(const State& state, const TransactionBuilder::Sink& sink);
  void reportDeadlock(const State& state);
  void checkPartialJoins(const State& state);

  TransitionSystem system_;
  const Precision& precision_;
  Canonicaliser canonicaliser_;
  TransactionBuilder transactions_;
};

}  // namespace fencepost::states
