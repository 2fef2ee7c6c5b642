// The axioms that coherence floors and adjacent updates do not already ensure, checked incrementally.
//
// Every cycle that the seq_cst, commit-order and interleaving axioms forbid is also a cycle of
// `sb ∪ asw ∪ rf ∪ mo ∪ rb`. So a new event is first tested for lying on one of those, which is cheap and
// seldom true. Only then is the model's own relation examined, among the events that the new one reaches.
// Tests compare the outcome with axiomatic/.
#pragma once

#include "explorer/dpor/graph.hpp"

namespace fencepost::dpor {

class Consistency {
 public:
  Consistency(Graph& graph, const MemoryModel& model);

  /// Is the graph still consistent now that the access `added` is in it?
  bool allows(const EventNode& added) {
    if (added.ranked == added.location->mo.back()) return true;
    return (!ordersEverything_ && graph_.seqCstEvents() < 2) || allowsCycles(added);
  }

  /// Is `sb ∪ asw ∪ rf ∪ mo ∪ rb` acyclic?
  bool isInterleaving();

 private:
  bool allowsCycles(const EventNode& added);
  bool reachesItself(const EventNode& start, bool throughReads, bool stopEarly);
  void spread(const EventNode& access);
  void reach(ThreadIndex slot, Epoch epoch);
  template <class Precedes>
  bool acyclicAmongReached(Precedes precedes);

  Graph& graph_;
  bool interleaving_;
  bool commitOrder_;
  bool repaired_;
  bool ordersEverything_;

  std::uint64_t visit_ = 0;
  ThreadSet entered_;
  std::array<const EventNode*, limits::threads>
      unreached_{};  ///< The last such event of each entered thread.
  std::vector<const EventNode*> reached_;
  std::vector<std::pair<std::size_t, std::size_t>> stack_;
  std::vector<std::uint8_t> colours_;
  std::vector<EventNode*> schedule_;
};

}  // namespace fencepost::dpor
