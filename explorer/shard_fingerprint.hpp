#pragma once

#include "explorer/search.hpp"

namespace fencepost {

/// Covers all that the shape of the search tree depends on, so shards fit together if theirs are equal.
/// `options` has the assumptions that the shard ended with.
Fingerprint shardFingerprint(std::string_view release, const Program& program, const SearchOptions& options);

}  // namespace fencepost
