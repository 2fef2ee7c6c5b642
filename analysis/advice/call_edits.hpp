// Finds the orders in the text of one atomic call.
#pragma once

#include "analysis/advice/sites.hpp"

namespace fencepost {

/// What it replaces lies within one line.
struct Edit {
  std::size_t offset = 0;
  std::size_t length = 0;
  std::string text;
};

/// The edits that give `site` the orders `wanted`. There are none unless its text is a known atomic call
/// whose orders are spelt out or left to the default.
std::vector<Edit> editsFor(const Program& program, const OrderSite& site, Setting wanted);

}  // namespace fencepost
