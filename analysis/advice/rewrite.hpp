// Writes a choice of orders back into the user's text.
#pragma once

#include <optional>

#include "analysis/advice/sites.hpp"

namespace fencepost {

struct Rewrite {
  /// For each line of the main file, its new text. That may be several lines. None if the line goes.
  std::vector<std::optional<std::string>> lines;
  /// The changed sites that have no edit: the order comes through a macro, a variable or an operator,
  /// or stands in another file.
  std::vector<SiteId> manual;

  /// With the line ends of the original.
  std::string text(const SourceFile& original) const;
  /// A unified diff, which is empty if nothing changes.
  std::string diff(const SourceFile& original) const;
};

Rewrite rewrite(const Program& program, const OrderSites& sites, const Assignment& orders);

}  // namespace fencepost
