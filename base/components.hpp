#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace fencepost {

using GraphEdge = std::pair<std::uint32_t, std::uint32_t>;

/// The number of each node's strongly connected component. No edge leads to a higher number.
std::vector<std::uint32_t> strongComponents(std::size_t nodes, const std::vector<GraphEdge>& edges);

}  // namespace fencepost
