// One breadth-first pass over the states, under a lore that stays as it is. Its course does not depend on the
// jobs.
#pragma once

#include "explorer/states/search/expander.hpp"
#include "explorer/states/search/state_graph.hpp"

namespace fencepost::states {

class BreadthFirstSearch {
 public:
  /// One expander for each job.
  explicit BreadthFirstSearch(std::span<const std::unique_ptr<Expander>> expanders) : expanders_(expanders) {}

  /// Expands the next states, a bounded number of them. What that brings to light is in the machines'
  /// harvests.
  void advance();
  bool isDone() const { return started_ && waiting_.empty(); }
  std::size_t bytes() const { return graph_.bytes() + waitingBytes_; }
  const StateGraph& graph() const { return graph_; }

  /// For each suspicion of the last `advance`, the first state whose expansion raised it.
  std::map<AbstractCounterexample, StateId> counterexamples;
  std::uint64_t finishes = 0;  ///< Turns after which every thread had ended.
  bool hidesBlocking = false;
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
    StateStatus stateStatus;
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
