// One error's execution, cut down to what memory orders can change, so that many choices of them can be
// tried.
#pragma once

#include "analysis/advice/sites.hpp"
#include "axiomatic/consistency_check.hpp"
#include "core-lang/display/excerpt.hpp"
#include "explorer/result.hpp"

namespace fencepost {

class Evidence {
 public:
  /// `sites` must outlive it.
  Evidence(const Finding& finding, const OrderSites& sites, Model model);

  /// If not, nothing is known about it.
  bool isSmall() const;
  std::size_t size() const { return excerpt_.execution.events.size(); }
  /// The user's orders that it has events of.
  const std::set<SiteId>& sites() const { return used_; }
  SiteId siteOf(const Event& event) const;

  /// With `orders`, is this execution impossible, or are its two events ordered?
  bool isRepairedBy(const Assignment& orders);
  /// Why it is: the path that orders the two events, or else the forbidden cycle. In the finding's own ids.
  Path reasonWith(const Assignment& orders);
  /// The races that come before the error, on one of `locations`.
  std::vector<std::pair<EventId, EventId>> earlierRaces(const std::set<Address>& locations);

 private:
  void relabel(Execution& execution, const Assignment& orders) const;
  /// The first two events of the fault that must be ordered, in each direction that would be right.
  std::vector<std::pair<EventId, EventId>> goals_;
  const OrderSites* sites_;
  const MemoryModel* model_;
  Excerpt excerpt_;
  std::map<InstructionId, SiteId> siteOf_;
  std::set<SiteId> used_;
};

}  // namespace fencepost
