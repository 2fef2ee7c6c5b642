// Finds few stronger orders that repair errors, in a bounded time. `advise` does so exactly, at any cost.
#pragma once

#include "analysis/causes/evidence.hpp"
#include "explorer/search.hpp"

namespace fencepost {

/// Cheap orders that repair all of `errors`. Nothing if not even seq_cst does.
std::optional<Assignment> repairingOrders(const OrderSites& sites, std::span<Evidence> errors);

/// As much of `orders` as repairing `errors` needs.
Assignment neededOf(const OrderSites& sites, Assignment orders, std::span<Evidence> errors);

struct Repair {
  Assignment orders;
  /// With them, a whole search finds no error.
  bool isVerified = false;
  /// The executions that called for them, by their error.
  std::map<FaultKey, std::vector<Evidence>> repaired;
  /// The errors that no order repairs, each with an execution that shows so.
  std::map<FaultKey, Finding> inherent;
};

/// Repairs the errors that a short search finds, and searches again, a few times over.
Repair quickRepair(const Program& program, const OrderSites& sites, const SearchOptions& verdict);

}  // namespace fencepost
