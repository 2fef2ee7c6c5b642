#include "explorer/dpor/settled_share.hpp"

namespace fencepost::dpor {

double settledShare(const Graph& graph, const Footprints& footprints) {
  LocationSet writable;
  for (const Slot slot : graph.threads()) {
    const ThreadPoint& point = *graph.thread(slot).at;
    if (!point.action.stops()) writable |= footprints.of(point.state).writes;
  }
  // An anchored event stays, and so does all that it depends on.
  Clock kept;
  for (const Node* node = graph.newest(); node != graph.origin(); node = node->older) {
    if (node->anchored && !node->isIn(kept)) kept.join(node->causal, {limits::threads / Clock::lanes});
  }
  double share = 1;
  bool removable = false;
  for (const Node* node = graph.oldest(); node != graph.origin(); node = node->newer) {
    removable =
        removable || (node->reads() && !node->isIn(kept) && writable[footprints.bitOf(node->cell->address)]);
    if (!removable || node->isIn(kept)) share /= node->rivals;
  }
  return share;
}

}  // namespace fencepost::dpor
