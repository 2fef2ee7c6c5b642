// Tells a real counterexample from a spurious one. The trace becomes an execution, which the model's axioms
// judge.
//
// Invariant: the engine reports errors only from here, and only those that `axiomatic/` finds in a consistent
// execution. So no abstraction can cause a false report.
#pragma once

#include "explorer/result_collector.hpp"
#include "explorer/states/transitions/transition_system.hpp"
#include "explorer/termination/termination.hpp"

namespace fencepost::states {

class Validator {
 public:
  /// `system` adds its steps to `trace`. The arguments must outlive it.
  Validator(const Program& program, const SearchOptions& options, TransitionSystem& system,
            const Trace& trace, ResultCollector& collector)
      : program_(program), options_(options), system_(system), trace_(trace), collector_(collector) {}

  /// True if the counterexample, which arose in `state`, is real. If not, `refinement` gets what could remove
  /// it. The execution's errors go to the collector either way. Throws what `ResultCollector::add` and
  /// `locate` do.
  bool validate(const AbstractCounterexample& counterexample, State state, Precision& refinement);

  /// The same for a `state` from which the abstract program cannot end.
  bool validateHang(const State& state, Precision& refinement);
  /// The loop of a livelock that follows `state`, if one is seen.
  InstructionId findLivelock(const State& state);

 private:
  using Steps = std::vector<const TraceStep*>;
  using Stops = std::vector<std::pair<const LocalState*, Step>>;

  bool isHang(const State& state, const Execution& execution) const;
  void report(const Execution& execution, std::span<const Fault> faults);
  Steps stepsTo(const State& state) const;
  std::optional<Execution> executionOf(const Steps& steps, const Stops& stops) const;
  std::optional<Execution> executionAt(const State& state) const;
  Table<ThreadId, termination::StoppedThread> threadsAt(const State& state, const Execution& execution) const;
  Step traceOneIteration(State& state, ThreadSlot thread);

  const Program& program_;
  const SearchOptions& options_;
  TransitionSystem& system_;
  const Trace& trace_;
  ResultCollector& collector_;
};

}  // namespace fencepost::states
