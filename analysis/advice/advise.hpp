// Finds memory orders with which a program has no error and keeps its `forall` or `~exists` clause.
#pragma once

#include "analysis/advice/oracle.hpp"

namespace fencepost {

struct Advice {
  enum class Verdict : std::uint8_t {
    Repaired,    ///< The program failed, and these orders make it pass.
    Passes,      ///< It passed already, and these orders are the weakest.
    LogicFault,  ///< It fails even with seq_cst everywhere.
    Unknown,     ///< A search was stopped, or the program passes only as far as it could be searched.
  };
  /// What happens with the next weaker order.
  struct Reason {
    Setting weaker;
    std::string failure;
  };

  Verdict verdict = Verdict::Unknown;
  Model model = Model::C11;
  OrderSites sites;
  Assignment repair;  ///< The cheapest strengthening alone.
  Assignment orders;
  Table<SiteId, std::vector<Reason>> reasons;
  /// Of the original program, or of the logic fault.
  std::optional<Failure> failure;
  std::set<IncompleteReason> incomplete;
  std::uint64_t searches = 0;
  /// If it adds fences: the program that `sites` has the instructions of.
  std::optional<Program> fenced;
};

enum class Aim : std::uint8_t { RepairOnly, WeakestOrders };

/// Makes the search for a repair give up, as `Unknown`, at this cost or after a fixed amount of work.
struct RepairBound {
  unsigned cost = 0;
};

/// A failing program first gets its cheapest strengthening. Then each order is weakened as far as it can be.
Advice advise(const Program& program, OrderSites sites, const SearchOptions& options, Aim aim,
              std::optional<RepairBound> bound = {});

/// Has it a `forall` or `~exists` clause, or an assertion?
bool makesClaim(const Program& program);

}  // namespace fencepost
