#include "analysis/advice/sites.hpp"

#include <algorithm>
#include <map>

namespace fencepost {
namespace {

bool atMost(Order a, Order b) {
  return b == Order::SeqCst ||
         (a != Order::SeqCst && acquires(a) <= acquires(b) && releases(a) <= releases(b));
}

unsigned costOf(Order order) {
  return order == Order::SeqCst ? 4U : (acquires(order) ? 1U : 0U) + (releases(order) ? 1U : 0U);
}

/// Without the half that makes no sense for the access.
Order effective(Order order, Opcode opcode) {
  if (order == Order::SeqCst) return order;
  if (opcode == Opcode::Load) return acquires(order) ? Order::Acquire : Order::Relaxed;
  if (opcode == Opcode::Store) return releases(order) ? Order::Release : Order::Relaxed;
  return order;
}

std::vector<Setting> optionsFor(const OrderSite& site) {
  std::vector<Setting> options{site.original};
  for (const Order order : {Order::Relaxed, Order::Acquire, Order::Release, Order::AcqRel, Order::SeqCst}) {
    for (const Order failure : {Order::Relaxed, Order::Acquire, Order::SeqCst}) {
      const Setting setting{order, failure};
      const bool fits =
          site.opcode == Opcode::CompareExchange ? atMost(failure, order) : failure == Order::Relaxed;
      if (fits && effective(order, site.opcode) == order && setting != site.original)
        options.push_back(setting);
    }
  }
  std::ranges::stable_sort(options, {}, [&](Setting setting) { return site.cost(setting); });
  return options;
}

}  // namespace

bool Setting::atMost(const Setting& other) const {
  return fencepost::atMost(order, other.order) && fencepost::atMost(failure, other.failure);
}

// A fence orders all the accesses around it, so it costs more than the same order on one access.
unsigned OrderSite::cost(Setting setting) const {
  return (opcode == Opcode::Fence ? 3 : 2) * costOf(setting.order) + costOf(setting.failure);
}

std::string_view OrderSite::noun() const {
  switch (opcode) {
    case Opcode::Load: return "load";
    case Opcode::Store: return "store";
    case Opcode::Update: return "update";
    case Opcode::CompareExchange: return "compare-exchange";
    default: return "fence";
  }
}

std::string OrderSite::text(Setting setting) const {
  return std::string(nameOf(setting.order)) +
         (opcode == Opcode::CompareExchange ? "/" + std::string(nameOf(setting.failure)) : "");
}

OrderSites orderSitesOf(const Program& program) {
  std::map<std::tuple<Position, Opcode, Order, Order>, OrderSite> found;
  for (const InstructionId id : program.code.ids()) {
    const Instruction& in = program.code[id];
    if (in.order == Order::Plain || in.isMutexAccess() || in.internal) continue;
    const Setting original{effective(in.order, in.opcode), effective(in.failureOrder, Opcode::Load)};
    const auto key = std::tuple(in.position, in.opcode, original.order, original.failure);
    found.try_emplace(key, OrderSite{in.position, in.opcode, original, {}, {}})
        .first->second.instructions.push_back(id);
  }
  OrderSites sites;
  for (auto& [key, site] : found) {
    site.options = optionsFor(site);
    sites.add(std::move(site));
  }
  return sites;
}

Assignment originalOrders(const OrderSites& sites) {
  Assignment orders;
  for (const OrderSite& site : sites) orders.add(site.original);
  return orders;
}

Assignment strongestOrders(const OrderSites& sites) {
  Assignment orders;
  for (const OrderSite& site : sites) orders.add(site.options.back());
  return orders;
}

unsigned costOf(const OrderSites& sites, const Assignment& assignment) {
  unsigned sum = 0;
  for (const SiteId site : sites.ids()) sum += sites[site].cost(assignment[site]);
  return sum;
}

void assign(Program& program, const OrderSites& sites, const Assignment& assignment) {
  for (const SiteId site : sites.ids()) {
    for (const InstructionId id : sites[site].instructions) {
      program.code[id].order = assignment[site].order;
      if (sites[site].opcode == Opcode::CompareExchange)
        program.code[id].failureOrder = assignment[site].failure;
    }
  }
}

void relabel(Execution& execution, const Program& program) {
  for (Event& event : execution.events) {
    if (event.isPlain()) continue;
    const Instruction& in = program.code[event.instruction];
    if (in.order == Order::Plain) continue;
    event.order = event.kind == EventKind::Read && in.opcode != Opcode::Load ? in.failureOrder : in.order;
  }
}

}  // namespace fencepost
