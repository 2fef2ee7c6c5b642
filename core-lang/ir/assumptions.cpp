#include "core-lang/ir/assumptions.hpp"

#include <algorithm>

namespace fencepost {

// It binds every field, so that a new one cannot be forgotten.
void Assumptions::absorb(const Assumptions& other) {
  const auto& [edges, enclosing, deep, joined, reused, observed, racy, exactLoops, usualDelay] = other;
  FENCEPOST_ASSERT(usualDelay == longDelay);
  boundaries.insert(edges.begin(), edges.end());
  enclosingAtomics.insert(enclosing.begin(), enclosing.end());
  deepThreads.insert(deep.begin(), deep.end());
  joinedElsewhere.insert(joined.begin(), joined.end());
  std::vector<Reuse> both;
  std::ranges::set_union(reuses, reused, std::back_inserter(both));
  reuses = std::move(both);
  observedSpins.insert(observed.begin(), observed.end());
  racyStores.insert(racy.begin(), racy.end());
  exactRetryLoops.insert(exactLoops.begin(), exactLoops.end());
}

Owner Assumptions::ownerOf(ThreadName thread) const {
  if (!thread.isDeep()) return static_cast<Owner>(thread.code);
  return static_cast<Owner>(limits::threads + std::distance(deepThreads.begin(), deepThreads.find(thread)));
}

std::span<const Reuse> Assumptions::reusesBy(Address fresh) const {
  return {std::ranges::lower_bound(reuses, fresh, {}, &Reuse::fresh),
          std::ranges::upper_bound(reuses, fresh, {}, &Reuse::fresh)};
}

}  // namespace fencepost
