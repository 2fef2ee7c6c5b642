#pragma once

#include "explorer/dpor/consistency.hpp"
#include "explorer/result_collector.hpp"

namespace fencepost::dpor {

/// Hands each graph that can go no further to the tally. Most need only their final state; the others
/// are turned into an `Execution` first.
class ExecutionReporter {
 public:
  ExecutionReporter(const Program& program, const SearchOptions& options, Graph& graph,
                    Consistency& consistency, ResultCollector& collector, std::function<SearchPath()> path);

  void record();
  /// Records the errors of a graph whose threads could go on.
  void recordPrefix();
  /// Records the execution in which the main thread goes on alone to `end`. False if that needs its events.
  bool recordAhead(const LocalState& end);

 private:
  struct Probe {
    FunctionId thread;
    std::optional<ThreadIndex> root;  ///< If that thread exists from the start.
    Register holder;
    const Location* location;
  };

  Value inRegister(const Probe& probe) const;
  bool recordObservations();
  bool mayWake(ThreadIndex spinner) const;
  bool isNoticed(ThreadIndex spinner) const;
  bool recordUnfinished();
  void recordInFull(bool finished, bool hbIsExact, bool isPrefix = false);
  void findRaces();
  void exportGraph();
  EventId exportEvent(const EventNode* node, Event event);
  LocationId exportLocation(Location& location);

  const Program& program_;
  const SearchOptions& options_;
  Graph& graph_;
  Consistency& consistency_;
  BlockingSequences sequences_;
  ResultCollector& collector_;
  std::function<SearchPath()> path_;
  bool hasObservations_;
  Table<ObservableId, Probe> probes_;
  FinalState state_;

  Execution execution_;
  Table<EventId, const EventNode*> nodes_;
  std::vector<Location*> locations_;
  std::uint64_t visit_ = 0;
  std::vector<Fault> faults_;
};

}  // namespace fencepost::dpor
