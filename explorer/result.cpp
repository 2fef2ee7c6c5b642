#include "explorer/result.hpp"

#include <algorithm>

#include "explorer/merge_parts.hpp"

namespace fencepost {

FaultKey FaultKey::of(const Program& program, const Fault& fault) {
  FaultKey key{.errorKind = fault.errorKind, .object = fault.address.base().layoutKey()};
  for (const Fault::Site& site : fault.sites) key.places.push_back(program.code[site.origin].position);
  std::sort(key.places.begin(), key.places.end());
  key.places.erase(std::unique(key.places.begin(), key.places.end()), key.places.end());
  return key;
}

Finding Finding::in(const Execution& execution, const Fault& fault, SearchPath path) {
  Table<EventId, EventId> renamed;
  Execution witness = execution.canonical(&renamed);
  Fault moved = fault.renamed(execution, witness, renamed);
  return {std::move(moved), std::move(witness), std::move(path)};
}

bool Result::has(ErrorCategory kind) const { return errorCategories().contains(kind); }

std::set<ErrorCategory> Result::errorCategories() const {
  std::set<ErrorCategory> kinds;
  for (const auto& [key, finding] : findings) kinds.insert(categoryOf(key.errorKind));
  return kinds;
}

std::uint64_t Result::satisfying(const Condition& condition) const {
  std::uint64_t count = 0;
  for (const auto& [state, outcome] : outcomes)
    count += condition.proposition.holds(state) ? outcome.executions : 0;
  return count;
}

bool Result::breaks(const Condition& condition) const {
  return condition.quantifier != Quantifier::Exists &&
         std::ranges::any_of(outcomes, [&](const auto& outcome) { return condition.seeks(outcome.first); });
}

void Result::addCaveat(Caveat caveat, Position position) {
  Position& first = caveats.try_emplace(caveat, position).first->second;
  first = std::min(first, position);
}

void Result::absorb(Result part) {
  executions += part.executions;
  mergedStates += part.mergedStates;
  mergeParts(*this, part);
  flags.merge(part.flags);
  undefinedBy.merge(part.undefinedBy);
  reuses.merge(part.reuses);
  stoppedEarly = stoppedEarly || part.stoppedEarly;
}

}  // namespace fencepost
