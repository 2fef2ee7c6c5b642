// From an execution back to a run of the store-buffer machine that gives it: the converse of
// operational/lift.hpp.
#pragma once

#include "explorer/search.hpp"
#include "operational/machine.hpp"

namespace fencepost {

class GuidedRun {
 public:
  struct Stage {
    EventId event;
    TraceStep step;
    /// Of a read: the places in its buffer that the rules let it read.
    std::vector<std::size_t> readable;
    Machine after;
  };

  /// `execution` was found by `search`. All three must outlive the run.
  GuidedRun(const Program& program, const Execution& execution, const SearchOptions& search);
  GuidedRun(const GuidedRun&) = delete;
  GuidedRun& operator=(const GuidedRun&) = delete;
  ~GuidedRun() = default;

  /// False if no run gives the execution, or if a bounded search has found none.
  bool exists() const { return exists_; }
  const Table<StepId, Stage>& stages() const { return stages_; }

 private:
  bool extend(const Machine& machine);
  bool isNext(EventId id) const;
  bool matches(const TraceStep& step, const Event& event) const;

  const Execution& execution_;
  Machine::Settings settings_;
  std::vector<EventId> order_;  ///< The events that are steps, in the order that reads best.
  Table<EventId, bool> isDone_;
  Table<StepId, Stage> stages_;
  std::set<Fingerprint> seen_;
  bool exists_ = false;
};

}  // namespace fencepost
