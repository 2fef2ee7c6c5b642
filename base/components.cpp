#include "base/components.hpp"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

namespace fencepost {

std::vector<std::uint32_t> strongComponents(std::size_t nodes, const std::vector<GraphEdge>& edges) {
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass, edges.begin(),
                                                   edges.end(), nodes);
  std::vector<std::uint32_t> components(nodes);
  std::vector<boost::default_color_type> colours(nodes);
  const auto index = boost::get(boost::vertex_index, graph);
  boost::strong_components(graph, boost::make_iterator_property_map(components.begin(), index),
                           boost::color_map(boost::make_iterator_property_map(colours.begin(), index)));
  return components;
}

}  // namespace fencepost
