#include "analysis/causes/repair.hpp"

namespace fencepost {
namespace {

constexpr unsigned mostRepairRounds = 8;
constexpr std::uint64_t repairSearchWork = 100'000;
/// Of pairs of events, over all the choices that are tried in turn.
constexpr std::size_t mostJudged = 8'000'000;

struct Raise {
  SiteId site;
  Setting setting;
  unsigned cost = 0;
};

bool repairsAll(std::span<Evidence> errors, const Assignment& orders) {
  return std::ranges::all_of(errors, [&](Evidence& error) { return error.isRepairedBy(orders); });
}

std::vector<Raise> raisesFor(const OrderSites& sites, std::span<Evidence> errors) {
  std::vector<Raise> raises;
  for (const SiteId id : sites.ids()) {
    const OrderSite& site = sites[id];
    if (std::ranges::none_of(errors, [&](const Evidence& error) { return error.sites().contains(id); }))
      continue;
    for (const Setting& option : site.options) {
      if (option != site.original && site.original.atMost(option))
        raises.push_back({id, option, site.cost(option) - site.cost(site.original)});
    }
  }
  return raises;
}

}  // namespace

Assignment neededOf(const OrderSites& sites, Assignment orders, std::span<Evidence> errors) {
  // A fence does the work of several accesses, so it is given up last.
  for (const bool fences : {false, true}) {
    for (const SiteId id : sites.ids()) {
      if ((sites[id].opcode == Opcode::Fence) != fences) continue;
      const Setting present = orders[id];
      for (const Setting& option : sites[id].options) {
        if (!sites[id].original.atMost(option) || !option.atMost(present)) continue;
        orders[id] = option;
        if (option == present || repairsAll(errors, orders)) break;
      }
    }
  }
  return orders;
}

std::optional<Assignment> repairingOrders(const OrderSites& sites, std::span<Evidence> errors) {
  if (!repairsAll(errors, strongestOrders(sites))) return std::nullopt;
  // One change, or two. A mistake is more often one, so a second costs a little extra.
  const std::vector<Raise> raises = raisesFor(sites, errors);
  std::multimap<unsigned, std::pair<const Raise*, const Raise*>> choices;
  for (const Raise& one : raises) {
    choices.emplace(one.cost, std::pair(&one, &one));
    for (const Raise& other : raises) {
      if (one.site < other.site) choices.emplace(one.cost + other.cost + 6, std::pair(&one, &other));
    }
  }
  std::size_t judged = 0;
  for (const auto& [cost, choice] : choices) {
    if ((judged += errors.front().size() * errors.front().size() + 1000) > mostJudged) break;
    Assignment orders = originalOrders(sites);
    for (const Raise* raise : {choice.first, choice.second}) orders[raise->site] = raise->setting;
    if (repairsAll(errors, orders)) return orders;
  }
  return neededOf(sites, strongestOrders(sites), errors);
}

Repair quickRepair(const Program& program, const OrderSites& sites, const SearchOptions& verdict) {
  const Model model = verdict.model;
  SearchOptions options{.model = model,
                        .unroll = verdict.unroll,
                        .reductions = verdict.reductions,
                        .assumptions = verdict.assumptions,
                        .cycleBudget = 0.025,
                        .mostWork = repairSearchWork,
                        .stopsSoon = true};
  Repair repair{originalOrders(sites)};
  Program changed = program;
  std::vector<Evidence> repairable;
  for (unsigned round = 0; round < mostRepairRounds; ++round) {
    assign(changed, sites, repair.orders);
    Result result;
    try {
      result = search(changed, options);
      options.assumptions = result.assumptions;
    } catch (const InputError&) {
      break;  // The errors have hidden something that is not modelled.
    }
    repair.isVerified = result.complete() && result.findings.empty();
    const std::size_t known = repairable.size();
    for (auto& [key, finding] : result.findings) {
      relabel(finding.witness, program);
      Evidence evidence(finding, sites, model);
      if (evidence.isRepairedBy(strongestOrders(sites))) {
        repair.repaired[key].push_back(evidence);
        repairable.push_back(std::move(evidence));
      } else if (evidence.isSmall()) {
        repair.inherent.try_emplace(key, std::move(finding));
      }
    }
    if (repairable.size() == known) break;
    // The newest is the likeliest to refute a choice.
    std::swap(repairable.front(), repairable.back());
    repair.orders = repairingOrders(sites, repairable).value_or(repair.orders);
  }
  return repair;
}

}  // namespace fencepost
