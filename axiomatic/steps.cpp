#include "axiomatic/steps.hpp"

#include "axiomatic/consistency_check.hpp"

namespace fencepost {

std::vector<PathStep> stepsOf(const Path& path) {
  std::vector<PathStep> steps;
  for (const Link& link : path) {
    if (!link.continuesPair || steps.empty())
      steps.push_back({link.within.empty() ? nameOf(link) : link.within, {}});
    steps.back().links.push_back(link);
  }
  return steps;
}

}  // namespace fencepost
