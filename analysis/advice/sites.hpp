// The places where the user wrote a memory order, and what could be written there.
#pragma once

#include <string>
#include <vector>

#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// An order, and for a compare-exchange also its failure order. A relaxed fence is no fence.
struct Setting {
  Order order = Order::Relaxed;
  Order failure = Order::Relaxed;

  /// Does `other` order all that this does?
  bool atMost(const Setting& other) const;
  bool operator==(const Setting&) const = default;
};

struct OrderSite {
  Position position;
  Opcode opcode = Opcode::Load;
  Setting original;
  /// Cheapest first. None has consume, or a failure order above the success order.
  std::vector<Setting> options;
  /// Inlining can make several instructions of one site.
  std::vector<InstructionId> instructions;
  bool isAdded = false;  ///< A fence that the user has not written: see fences.hpp.

  unsigned cost(Setting setting) const;
  /// `load`, `store`, `update`, `compare-exchange` or `fence`.
  std::string_view noun() const;
  /// `acquire`, or `acq_rel/acquire` for a compare-exchange.
  std::string text(Setting setting) const;
};

using SiteId = Index<struct SiteTag>;
using OrderSites = Table<SiteId, OrderSite>;
using Assignment = Table<SiteId, Setting>;

/// In the order of the text. Orders inside libraries are not the user's.
OrderSites orderSitesOf(const Program& program);

Assignment originalOrders(const OrderSites& sites);
Assignment strongestOrders(const OrderSites& sites);
unsigned costOf(const OrderSites& sites, const Assignment& assignment);

void assign(Program& program, const OrderSites& sites, const Assignment& assignment);
/// Gives the events of `execution` the orders that their instructions now have in `program`.
void relabel(Execution& execution, const Program& program);

}  // namespace fencepost
