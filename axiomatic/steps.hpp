// A path of basic edges, told in the model's own relations.
//
// A step is one pair of a relation that the model names, such as `sw` or a cat model's `ppo`, with the basic
// edges that make it so. A closure such as `hb` or `eco` is no step: its parts are.
#pragma once

#include "axiomatic/relation.hpp"

namespace fencepost {

struct PathStep {
  std::string_view relation;
  Path links;  ///< Never empty.

  EventId from() const { return links.front().from; }
  EventId to() const { return links.back().to; }
};

std::vector<PathStep> stepsOf(const Path& path);

}  // namespace fencepost
