#include "analysis/causes/evidence.hpp"

#include "axiomatic/path_relation.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostEvidence = 500;
constexpr std::size_t mostEventsWithPaths = 160;

/// Plain accesses matter where a read has missed a write, or two threads may race.
Table<EventId, bool> relevantTo(const Finding& finding) {
  const Execution& execution = finding.witness;
  // A thread that waits for ever does so also because of what the others have not done.
  const bool waits =
      finding.fault.errorKind == ErrorKind::Deadlock || finding.fault.errorKind == ErrorKind::Hang;
  const Table<EventId, bool> past =
      waits ? Table<EventId, bool>(execution.events.size(), true) : pastOf(execution, finding.fault);
  Table<LocationId, std::set<ThreadId>> users(execution.locations.size());
  Table<LocationId, bool> written(execution.locations.size());
  for (const EventId id : past.ids()) {
    const Event& event = execution.events[id];
    if (!past[id] || !event.location || !event.thread) continue;
    users[event.location].insert(event.thread);
    if (event.writes()) written[event.location] = true;
  }
  Table<EventId, bool> wanted = orderingEvents(execution);
  const bool isOfTwo = finding.fault.errorKind == ErrorKind::DataRace ||
                       finding.fault.errorKind == ErrorKind::UnorderedAllocation;
  for (const EventId id : past.ids()) {
    const LocationId location = execution.events[id].location;
    const bool mayRace = !isOfTwo && location && users[location].size() > 1 && written[location];
    wanted[id] = past[id] && (wanted[id] || mayRace);
  }
  for (const Fault::Site& site : finding.fault.sites) {
    if (site.event) wanted[site.event] = true;
  }
  return wanted;
}

}  // namespace

Evidence::Evidence(const Finding& finding, const OrderSites& sites, Model model)
    : sites_(&sites), model_(&definitionOf(model)), excerpt_(finding.witness, relevantTo(finding)) {
  for (const SiteId site : sites.ids()) {
    for (const InstructionId instruction : sites[site].instructions) siteOf_[instruction] = site;
  }
  for (const Event& event : excerpt_.execution.events) {
    if (const SiteId site = siteOf(event)) used_.insert(site);
  }
  const Fault& fault = finding.fault;
  if (fault.errorKind != ErrorKind::DataRace && fault.errorKind != ErrorKind::UnorderedAllocation) return;
  const EventId one = excerpt_.ofWhole[fault.sites.front().event];
  const EventId other = excerpt_.ofWhole[fault.sites.back().event];
  for (const auto& [first, second] : {std::pair{one, other}, {other, one}}) {
    if (excerpt_.execution.events[first].kind != EventKind::Free &&
        excerpt_.execution.events[second].kind != EventKind::Allocate)
      goals_.emplace_back(first, second);
  }
}

bool Evidence::isSmall() const { return size() <= mostEvidence; }

SiteId Evidence::siteOf(const Event& event) const {
  const auto found = event.isPlain() ? siteOf_.end() : siteOf_.find(event.instruction);
  return found == siteOf_.end() ? SiteId{} : found->second;
}

void Evidence::relabel(Execution& execution, const Assignment& orders) const {
  for (Event& event : execution.events) {
    const SiteId site = siteOf(event);
    if (!site) continue;
    const bool failed = event.kind == EventKind::Read && (*sites_)[site].opcode == Opcode::CompareExchange;
    event.order = failed ? orders[site].failure : orders[site].order;
  }
}

bool Evidence::isRepairedBy(const Assignment& orders) {
  if (used_.empty() || !isSmall()) return false;
  relabel(excerpt_.execution, orders);
  const ConsistencyCheck check(excerpt_.execution, *model_);
  return std::ranges::any_of(
             goals_,
             [&](const auto& goal) { return check.relations().hb.contains(goal.first, goal.second); }) ||
         !check.consistent();
}

Path Evidence::reasonWith(const Assignment& orders) {
  if (size() > mostEventsWithPaths) return {};
  relabel(excerpt_.execution, orders);
  Path path;
  if (!goals_.empty()) {
    const Relations<PathRelation> relations(excerpt_.execution, model_->sequence);
    for (const auto& [first, second] : goals_) {
      if (relations.hb.pairs().contains(first, second)) path = relations.hb.path(first, second);
    }
  }
  if (path.empty()) path = shortestViolation(excerpt_.execution, *model_).value_or(Violation{}).cycle;
  for (Link& link : path) link.from = excerpt_.inWhole[link.from], link.to = excerpt_.inWhole[link.to];
  return path;
}

std::vector<std::pair<EventId, EventId>> Evidence::earlierRaces(const std::set<Address>& locations) {
  std::vector<std::pair<EventId, EventId>> races;
  if (!goals_.empty() || !isSmall() || locations.empty()) return races;
  relabel(excerpt_.execution, originalOrders(*sites_));
  for (const Fault& race : ConsistencyCheck(excerpt_.execution, *model_).races()) {
    const EventId one = race.sites.front().event;
    const EventId other = race.sites.back().event;
    if (locations.contains(race.address)) races.emplace_back(excerpt_.inWhole[one], excerpt_.inWhole[other]);
  }
  return races;
}

}  // namespace fencepost
