#include "explorer/states/search/state_graph.hpp"

#include <algorithm>
#include <numeric>

#include "base/components.hpp"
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
  // Only the states that lead to a cycle keep an exit.
  spread(std::move(last), [&](StateId id) { return --exits[id] == 0; });
  Table<StateId, bool> canEnd(size());
  for (const StateId id : ends_) canEnd[id] = true;
  spread(ends_, [&](StateId id) { return !canEnd[id] && (canEnd[id] = true); });
  return {findCycle(exits), findTrap(canEnd)};
}

StateId StateGraph::findCycle(const Table<StateId, std::uint32_t>& exits) const {
  Table<StateId, StateId> next(size());
  StateId id;
  for (const Step& edge : edges_) {
    if (exits[edge.to] == 0 || next[edge.from]) continue;
    next[edge.from] = edge.to;
    id = std::min(id, edge.from);
  }
  while (id && next[id]) id = std::exchange(next[id], StateId{});
  return id;
}

StateId StateGraph::findTrap(const Table<StateId, bool>& canEnd) const {
  if (std::find(canEnd.begin(), canEnd.end(), false) == canEnd.end()) return {};
  std::vector<GraphEdge> inside;
  for (const Step& edge : edges_) {
    if (!canEnd[edge.from]) inside.emplace_back(edge.from.get(), edge.to.get());
  }
  const std::vector<std::uint32_t> components = strongComponents(size(), inside);
  StateId lowest;
  for (const StateId id : nodes_.ids()) {
    if (!canEnd[id] && (!lowest || components[id.get()] < components[lowest.get()])) lowest = id;
  }
  return lowest;
}

}  // namespace fencepost::states
