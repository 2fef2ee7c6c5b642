// The graph's part in core-lang/execution/mixed_sizes.hpp.
#include "core-lang/execution/mixed_sizes.hpp"
#include "explorer/dpor/graph.hpp"

namespace fencepost::dpor {

/// Nothing if no write to an overlapping cell comes between `source` and the read.
std::optional<Value> Graph::overlaidValue(ThreadIndex slot, const EventNode& source) const {
  std::vector<const EventNode*> later;
  for (const Location* other : source.location->overlapping) {
    const EventNode* write = other->mo.back();
    if (write == &other->initial || !write->isIn(threads_[slot].last->hb) || write->isIn(source.hb)) continue;
    later.insert(std::ranges::find_if(later, [&](const EventNode* each) { return write->isIn(each->hb); }),
                 write);
  }
  if (later.empty()) return std::nullopt;
  Value value = source.value;
  for (const EventNode* write : later)
    value = overlaid(program_, {source.location->address, source.location->width}, value,
                     {write->location->address, write->location->width}, write->value);
  return value;
}

void Graph::refineLayout() {
  if (!newBoundaries_.empty()) throw Refinement({.boundaries = std::exchange(newBoundaries_, {})});
}

void Graph::checkOverlaps(EventNode& node) {
  for (const Location* other : node.location->overlapping) {
    if (other->accessors.empty()) continue;
    newBoundaries_.merge(
        missingBoundaries(assumptions_, {other->address, other->width}, node.before->action));
    if (!defersRefinement_) refineLayout();
    forEachUnordered(*other, node.hb, [&](const EventNode& access) {
      node.suspect = node.suspect || access.writes() || node.writes();
    });
  }
}

}  // namespace fencepost::dpor
