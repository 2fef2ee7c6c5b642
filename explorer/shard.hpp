// Divides a search tree among processes that do not talk to each other.
//
// Every shard walks the top of the tree. Where a subtree's share of the whole becomes small, a hash of
// its path gives it to one shard. There are thousands of such subtrees for each shard, which evens out
// their sizes.
#pragma once

#include <cstdint>

#include "base/hash.hpp"

namespace fencepost {

/// A node of the search tree.
struct TreePlace {
  double share = 1;  ///< Taking the children of each node to be equal.
  std::uint64_t hash = 1;
  bool assigned = false;  ///< It lies in a subtree that belongs to this shard.

  TreePlace child(std::uint32_t choice, double childShare) const {
    return {childShare, assigned ? hash : mixBits(hash + choice + 1), assigned};
  }
};

struct Shard {
  std::uint32_t index = 0;  ///< From 0.
  std::uint32_t count = 1;

  TreePlace root() const { return {.assigned = count == 1}; }

  bool mayAssign(const TreePlace& place) const {
    return !place.assigned && place.share * count * subtreesEach <= 1;
  }

  /// Assigns the subtree at `place` if it is small. False if it goes to another shard.
  bool keeps(TreePlace& place) const { return !mayAssign(place) || (place.assigned = ownsLeaf(place)); }

  bool ownsLeaf(const TreePlace& place) const { return place.assigned || place.hash % count == index; }

 private:
  static constexpr double subtreesEach = 4096;
};

}  // namespace fencepost
