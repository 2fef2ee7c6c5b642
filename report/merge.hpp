#pragma once

#include "base/command_error.hpp"
#include "report/report.hpp"

namespace fencepost {

/// Combines the shards of each checked file into the result of an unsharded run. Throws `CommandError`
/// if a shard is missing, repeated, or from another search.
std::vector<Report> mergeShards(std::vector<Report> shards);

}  // namespace fencepost
