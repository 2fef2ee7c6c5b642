// One breadth-first search of the abstract program, under a precision that stays as it is.
//
// Invariant: each key in the graph is that of one state, which has been expanded or is waiting. States are
// expanded in parallel but added in the order of the queue, so the graph does not depend on the number of
// jobs.
#pragma once

#include "explorer/states/search/expander.hpp"
#include "explorer/states/search/state_graph.hpp"

namespace fencepost::states {

class BreadthFirstSearch {
 public:
  /// One expander for each job.
  explicit BreadthFirstSearch(std::span<const std::unique_ptr<Expander>> expanders) : expanders_(expanders) {}

  /// Expands a bounded number of states. Requests to refine are left in the expanders' results.
  void advance();
  bool isDone() const { return started_ && waiting_.empty(); }
  std::size_t bytes() const { return graph_.bytes() + waitingBytes_; }
  const StateGraph& graph() const { return graph_; }

  /// For each counterexample of the last `advance`, the first state whose expansion raised it.
  std::map<AbstractCounterexample, StateId> counterexamples;
  std::uint64_t finishes = 0;  ///< States in which every thread has ended.
  bool hidesBlocking = false;  ///< Some state does.
  std::uint32_t depth = 0;

 private:
  struct Waiting {
    StateId id;
    std::uint32_t depth;
    std::size_t bytes;
    State state;
  };
  struct Successor {
    Fingerprint key;
    bool fair;
    StateId known;
    std::optional<State> state;
  };
  struct Expansion {
    StateStatus status;
    std::vector<Successor> successors;
    std::vector<AbstractCounterexample> counterexamples;
  };

  void expand(Expander& expander, const State* state, Expansion& expansion) const;
  void absorb(StateId from, Expansion& expansion);

  std::span<const std::unique_ptr<Expander>> expanders_;
  StateGraph graph_;
  std::deque<Waiting> waiting_;
  std::size_t waitingBytes_ = 0;
  std::vector<Expansion> expansions_{1};
  bool started_ = false;
};

}  // namespace fencepost::states
