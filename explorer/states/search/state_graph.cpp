#include "explorer/states/search/state_graph.hpp"

#include <algorithm>
#include <numeric>

#include "base/invariant.hpp"

namespace fencepost::states {

StateId StateGraph::add(const Fingerprint& key, StateId parent) {
  if (2 * nodes_.size() >= slots_.size()) {
    slots_.assign(2 * slots_.size(), {});
    for (const StateId id : nodes_.ids()) slots_[slotOf(nodes_[id].key)] = id;
  }
  const std::size_t slot = slotOf(key);
  FENCEPOST_ASSERT(!slots_[slot] && (!parent || parent.get() < size()));
  return slots_[slot] = nodes_.add({key, parent});
}

std::vector<Fingerprint> StateGraph::pathTo(StateId last) const {
  std::vector<Fingerprint> path;
  for (; last; last = nodes_[last].parent) path.push_back(nodes_[last].key);
  std::ranges::reverse(path);
  return path;
}

StateGraph::Progress StateGraph::progress() const {
  std::vector<std::size_t> starts(size() + 1);
  Table<StateId, std::uint32_t> exits(size());
  for (const Step& edge : edges_) ++starts[edge.to.get()], ++exits[edge.from];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<StateId> sources(edges_.size());
  for (const Step& edge : edges_) sources[--starts[edge.to.get()]] = edge.from;
  // Goes backwards from `reached`, into each state that `admits`. Gives how many it has reached.
  const auto spread = [&](std::vector<StateId> reached, auto admits) {
    for (std::size_t done = 0; done < reached.size(); ++done) {
      const std::size_t id = reached[done].get();
      for (std::size_t i = starts[id]; i < starts[id + 1]; ++i) {
        if (admits(sources[i])) reached.push_back(sources[i]);
      }
    }
    return reached.size();
  };
  std::vector<StateId> last;
  for (const StateId id : nodes_.ids()) {
    if (exits[id] == 0) last.push_back(id);
  }
  Progress found{.hasCycle = spread(std::move(last), [&](StateId id) { return --exits[id] == 0; }) != size()};
  Table<StateId, bool> canEnd(size());
  for (const StateId id : ends_) canEnd[id] = true;
  spread(ends_, [&](StateId id) { return !canEnd[id] && (canEnd[id] = true); });
  if (const auto trapped = std::find(canEnd.begin(), canEnd.end(), false); trapped != canEnd.end())
    found.firstNonTerminating = StateId(static_cast<std::size_t>(trapped - canEnd.begin()));
  return found;
}

}  // namespace fencepost::states
