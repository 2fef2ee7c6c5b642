#include "analysis/advice/advise.hpp"

#include <algorithm>

namespace fencepost {
namespace {

class Adviser {
 public:
  Adviser(const Program& program, const SearchOptions& options, Advice& advice, Aim aim,
          std::optional<RepairBound> bound)
      : aim_(aim),
        bound_(bound),
        advice_(advice),
        sites_(advice.sites),
        oracle_(program, sites_, options),
        monitor_(options.monitor) {}

  void run() {
    advice_.orders = originalOrders(sites_);
    Advice::Verdict verdict = Advice::Verdict::Passes;
    if (const Failure* original = oracle_.test(advice_.orders)) {
      const Failure* inherent = oracle_.test(strongestOrders(sites_));
      advice_.failure = inherent != nullptr ? *inherent : *original;
      verdict = inherent != nullptr ? Advice::Verdict::LogicFault : Advice::Verdict::Repaired;
    }
    if (verdict == Advice::Verdict::Repaired) strengthen();
    advice_.repair = advice_.orders;
    advice_.reasons.resize(sites_.size());
    // The last search was of the orders that pass. If it was cut, what lies beyond may need any of them.
    if (verdict == Advice::Verdict::Passes && !oracle_.incomplete().empty())
      throw Undecided(oracle_.incomplete());
    if (verdict != Advice::Verdict::LogicFault && oracle_.incomplete().empty()) {
      while (aim_ == Aim::WeakestOrders && weakenOne()) {
      }
      giveReasons();
    }
    advice_.verdict = verdict;
    advice_.searches = oracle_.searches();
  }

 private:
  /// Visits the choices above the original by rising cost. A choice that fails leads on only to the single
  /// raises that leave the box of its failure, since every choice that passes lies above one of them.
  void strengthen() {
    std::multimap<unsigned, Assignment> frontier{{0, advice_.orders}};
    std::set<std::vector<std::pair<Order, Order>>> seen;
    for (;;) {
      if (const std::optional<Limit> stop = monitor_ == nullptr ? std::nullopt : monitor_->poll())
        throw Undecided(std::set{IncompleteReason{*stop, {}}});
      constexpr std::size_t mostChoices = 200'000;
      constexpr std::uint64_t mostSearches = 300;
      if (bound_ && (frontier.empty() || seen.size() > mostChoices || oracle_.searches() > mostSearches))
        throw Undecided(std::set{IncompleteReason{Limit::Budget, {}}});
      const auto [cost, assignment] = *frontier.begin();
      frontier.erase(frontier.begin());
      const Failure* failure = oracle_.test(assignment);
      if (failure == nullptr) {
        advice_.orders = assignment;
        return;
      }
      for (const SiteId id : sites_.ids()) {
        const OrderSite& site = sites_[id];
        for (const Setting& option : site.options) {
          if (!assignment[id].atMost(option) || option.atMost(failure->highest[id])) continue;
          Assignment raised = assignment;
          raised[id] = option;
          const unsigned total = cost + site.cost(option) - site.cost(assignment[id]);
          if ((!bound_ || total < bound_->cost) && seen.insert(keyOf(raised)).second)
            frontier.emplace(total, std::move(raised));
        }
      }
    }
  }

  static std::vector<std::pair<Order, Order>> keyOf(const Assignment& assignment) {
    std::vector<std::pair<Order, Order>> key;
    for (const Setting& setting : assignment) key.emplace_back(setting.order, setting.failure);
    return key;
  }

  const Failure* testWith(SiteId site, Setting setting) {
    Assignment changed = advice_.orders;
    changed[site] = setting;
    return oracle_.prove(changed);
  }

  bool isWeaker(SiteId site, Setting option) const {
    return option != advice_.orders[site] && option.atMost(advice_.orders[site]);
  }

  /// Tries the dearest sites first. All weaker options are tried, because passing is not monotonic.
  bool weakenOne() {
    std::multimap<unsigned, SiteId, std::greater<>> byCost;
    for (const SiteId site : sites_.ids()) byCost.emplace(sites_[site].cost(advice_.orders[site]), site);
    for (const auto& [cost, site] : byCost) {
      for (const Setting& option : sites_[site].options) {
        if (!isWeaker(site, option) || testWith(site, option) != nullptr) continue;
        advice_.orders[site] = option;
        return true;
      }
    }
    return false;
  }

  void giveReasons() {
    for (const SiteId site : sites_.ids()) {
      const std::vector<Setting>& options = sites_[site].options;
      for (const Setting& option : options) {
        const auto liesBetween = [&](const Setting& other) {
          return other != option && option.atMost(other) && isWeaker(site, other);
        };
        const bool isInReach = aim_ == Aim::WeakestOrders || sites_[site].original.atMost(option);
        if (isWeaker(site, option) && isInReach && std::ranges::none_of(options, liesBetween))
          if (const Failure* failure = testWith(site, option))
            advice_.reasons[site].push_back({option, failure->text});
      }
    }
  }

  Aim aim_;
  std::optional<RepairBound> bound_;
  Advice& advice_;
  const OrderSites& sites_;
  Oracle oracle_;
  Monitor* monitor_;
};

}  // namespace

bool makesClaim(const Program& program) {
  return (program.condition.stated && program.condition.quantifier != Quantifier::Exists) ||
         std::ranges::any_of(program.code, [](const Instruction& in) {
           return (in.opcode == Opcode::Check || in.opcode == Opcode::Halt) &&
                  in.errorKind == ErrorKind::Assertion;
         });
}

Advice advise(const Program& program, OrderSites sites, const SearchOptions& options, Aim aim,
              std::optional<RepairBound> bound) {
  Advice advice{.model = options.model, .sites = std::move(sites)};
  try {
    Adviser(program, options, advice, aim, bound).run();
    // The execution may have been found with weaker orders, and is known to survive the strongest.
    if (advice.verdict == Advice::Verdict::LogicFault && advice.failure && advice.failure->annotated) {
      Program strongest = program;
      assign(strongest, advice.sites, strongestOrders(advice.sites));
      relabel(advice.failure->annotated->execution, strongest);
    }
  } catch (const Undecided& undecided) {
    advice.incomplete = undecided.incomplete;
  }
  return advice;
}

}  // namespace fencepost
