// The keys of the states that have been found, a shortest path to each, and the fair edges between them.
//
// Only fair edges are kept, since their one use is to show termination: if they lead from every state to an
// end, then no state traps the threads.
#pragma once

#include <vector>

#include "base/hash.hpp"
#include "base/index.hpp"

namespace fencepost::states {

using StateId = Index<struct StateTag>;

class StateGraph {
 public:
  std::size_t size() const { return nodes_.size(); }
  std::size_t bytes() const {
    return nodes_.capacity() * sizeof(Node) + slots_.size() * sizeof(StateId) +
           2 * edges_.capacity() * sizeof(Step);
  }

  StateId find(const Fingerprint& key) const { return slots_[slotOf(key)]; }
  StateId add(const Fingerprint& key, StateId parent);
  /// `to` follows `from` by transitions that are all `fair`.
  void addFairEdge(StateId from, StateId to) { edges_.push_back({from, to}); }
  void markEnd(StateId id) { ends_.push_back(id); }

  /// The keys from the first state to `last`, which may be none.
  std::vector<Fingerprint> pathTo(StateId last) const;

  struct Progress {
    StateId onCycle;  ///< A state on a cycle of fair edges, if there is one.
    /// A state from which fair edges lead to no end, and only to states that lead back to it.
    StateId trapped;
  };
  Progress progress() const;

 private:
  struct Node {
    Fingerprint key;
    StateId parent;
  };
  struct Step {
    StateId from;
    StateId to;
  };
  StateId findCycle(const Table<StateId, std::uint32_t>& exits) const;
  StateId findTrap(const Table<StateId, bool>& canEnd) const;
  std::size_t slotOf(const Fingerprint& key) const {
    std::size_t slot = key.low & (slots_.size() - 1);
    while (slots_[slot] && nodes_[slots_[slot]].key != key) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  Table<StateId, Node> nodes_;
  std::vector<StateId> slots_ = std::vector<StateId>(64);
  std::vector<Step> edges_;
  std::vector<StateId> ends_;
};

}  // namespace fencepost::states
