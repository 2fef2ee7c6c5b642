// What expanding states yields besides their successors: abstract counterexamples, and requests to refine.
#pragma once

#include <map>

#include "explorer/states/interruptions.hpp"
#include "explorer/states/transitions/transition.hpp"

namespace fencepost::states {

/// An error of the abstract program. It is reported only once search/validation.hpp has found it real.
struct AbstractCounterexample {
  ErrorKind errorKind = ErrorKind::DataRace;
  InstructionId origin;  ///< None for a deadlock.
  InstructionId other;   ///< Of the earlier access of a race.
  Value place = 0;       ///< The location's layout key, or a hash of where deadlocked threads stand.
  auto operator<=>(const AbstractCounterexample&) const = default;
};

struct ExpansionResult {
  Precision refinement;
  /// With the state in which each arose, if there is a trace.
  std::map<AbstractCounterexample, State> counterexamples;
  std::optional<Unsupported> unsupported;
  bool restarts = false;       ///< A `Restart` was thrown.
  std::set<Value> boundaries;  ///< New ones: see execution/layout.hpp.
  std::set<Reuse> reuses;
  std::set<std::pair<Caveat, InstructionId>> caveats;
  std::uint64_t steps = 0;  ///< The work done, in the units of the portfolio's budget.

  /// Was some expansion cut short? Its counterexamples stand, but it lacks successors.
  bool isInterrupted() const { return restarts || unsupported; }
};

class Reporter {
 public:
  /// `trace` may be null. The arguments must outlive it.
  Reporter(Abstraction& abstraction, ExpansionResult& result, Trace* trace)
      : abstraction_(abstraction), result_(result), trace_(trace) {}

  ExpansionResult& result() { return result_; }

  /// `thread` has the error. It is none for a deadlock.
  void report(const State& state, ThreadSlot thread, const AbstractCounterexample& counterexample) {
    // The main thread has yet to acquire from the members that it has joined, so the error may be due to
    // that.
    if (state.isJoiningGroup(thread)) return abstraction_.refineGroups();
    const auto [entry, isNew] = result_.counterexamples.try_emplace(counterexample);
    if (isNew && trace_ != nullptr) entry->second = state;
  }
  void addToTrace(State& state, const LocalState& at, const Transition& transition) {
    if (trace_ != nullptr) state.lastStep = trace_->add({state.lastStep, &at, transition});
  }
  void markLastStepMerged(const State& state) {
    if (trace_ != nullptr) (*trace_)[state.lastStep].merged = true;
  }

 private:
  Abstraction& abstraction_;
  ExpansionResult& result_;
  Trace* trace_;
};

}  // namespace fencepost::states
