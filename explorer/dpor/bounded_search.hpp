// Looks where errors usually are, long before a whole search would get there.
//
// Half of its work goes to the executions with fewest deviations: preemptions, stale reads, and spurious
// failures or wake-ups. The other half goes to random runs. Its executions are built on the graph of the
// whole search, without revisits, so each is one that the model has. It need not run one to its end.
#pragma once

#include "explorer/dpor/choices.hpp"
#include "explorer/dpor/execution_reporter.hpp"
#include "explorer/generate/random.hpp"

namespace fencepost::dpor {

class BoundedSearch {
 public:
  BoundedSearch(const Program& program, const SearchOptions& options);

  /// Works for about as long as adding `events` events takes. Gives only the errors that it has found.
  Result run(std::uint64_t events);
  const Coverage& coverage() const { return coverage_; }

 private:
  struct Move {
    Choice choice;
    unsigned deviations = 0;
  };

  void spend(std::uint64_t work);
  bool onlyWaits(ThreadIndex slot);
  ThreadSet runnable();
  void addMoves(ThreadIndex slot, unsigned deviations, std::vector<Move>& moves);
  bool take(const Choice& choice);
  bool isTooLong();
  bool isSpent() const { return left_ == 0 || collector_.stopped(); }
  void deepen(ThreadIndex current, unsigned deviations);
  void runAtRandom();

  const Program& program_;
  Graph graph_;
  Consistency consistency_;
  ResultCollector collector_;
  std::vector<Choice> choices_;
  Chooser chooser_;
  ExecutionReporter reporter_;
  Coverage coverage_;
  std::uint64_t left_ = 0;
  unsigned firstSuspect_ = 0;  ///< The size of the graph when it got one.
  bool isWhole_ = true;        ///< No execution has been cut.
  bool wasBounded_ = true;     ///< The last bound left something out.
};

}  // namespace fencepost::dpor
