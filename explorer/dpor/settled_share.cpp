#include "explorer/dpor/settled_share.hpp"

namespace fencepost::dpor {

double settledShare(const Graph& graph, const Footprints& footprints) {
  LocationSet writable;
  for (const ThreadIndex slot : graph.threads()) {
    const LocalState& local = *graph.thread(slot).at;
    if (!local.action.stops()) writable |= footprints.of(local.state).writes;
  }
  // An event that is `nonMaximal` stays, and so does all that it depends on.
  Clock kept;
  for (const EventNode* node = graph.newest(); node != graph.origin(); node = node->older) {
    if (node->nonMaximal && !node->isIn(kept)) kept.join(node->porf, {limits::threads / Clock::lanes});
  }
  double share = 1;
  bool removable = false;
  for (const EventNode* node = graph.oldest(); node != graph.origin(); node = node->newer) {
    removable = removable ||
                (node->reads() && !node->isIn(kept) && writable[footprints.bitOf(node->location->address)]);
    if (!removable || node->isIn(kept)) share /= node->branchingFactor;
  }
  return share;
}

}  // namespace fencepost::dpor
