#include "analysis/causes/grouping.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "core-lang/execution/faults.hpp"

namespace fencepost {
namespace {

bool haveCommonItem(const std::vector<std::string>& some, const std::vector<std::string>& others) {
  return std::ranges::find_first_of(some, others) != some.end();
}

bool belongTogether(const ErrorSummary& one, const ErrorSummary& other) {
  if (one.kind == other.kind && one.lines == other.lines) return true;
  if (!one.diagnosis || !other.diagnosis) return false;
  return haveCommonItem(one.diagnosis->changes, other.diagnosis->changes) ||
         (!one.diagnosis->root.empty() && one.diagnosis->root == other.diagnosis->root);
}

bool followsFromRace(const ErrorSummary& error, const ErrorSummary& race) {
  return race.kind == nameOf(ErrorCategory::DataRace) && error.diagnosis &&
         error.diagnosis->changes.empty() && haveCommonItem(error.diagnosis->earlierRaces, {race.lines});
}

/// Races come first: one that says what a variable is used for, or else the one that has the shortest trace.
std::tuple<bool, bool, std::size_t> showingRank(const ErrorSummary& error) {
  const bool saysMore = error.diagnosis && error.diagnosis->root.starts_with(racesOnVariable) &&
                        !error.diagnosis->cause.starts_with(unconnected);
  return {error.kind != nameOf(ErrorCategory::DataRace), !saysMore,
          error.diagnosis ? error.diagnosis->traceLength : 0};
}

void summariseGroup(std::span<const ErrorSummary> errors, ErrorGroup& group) {
  std::ranges::sort(group.members, {}, [&](std::size_t i) { return std::pair(showingRank(errors[i]), i); });
  const std::optional<ErrorSummary::Diagnosed>& first = errors[group.members.front()].diagnosis;
  if (!first) return;
  group.cause = first->cause;
  if (first->changes.empty()) return;
  bool isOneRepair = true;
  for (const std::size_t member : group.members) {
    const ErrorSummary::Diagnosed diagnosis = errors[member].diagnosis.value_or(ErrorSummary::Diagnosed{});
    isOneRepair = isOneRepair && diagnosis.wholeRepair == first->wholeRepair;
    for (const std::string& change : diagnosis.changes) {
      if (!haveCommonItem(group.changes, {change})) group.changes.push_back(change);
    }
  }
  group.isRepaired = isOneRepair && group.changes.size() == first->wholeRepair;
  group.cause += fmt::format("; make {}", fmt::join(group.changes, " and "));
}

}  // namespace

std::vector<ErrorGroup> groupErrors(std::span<const ErrorSummary> errors) {
  std::vector<ErrorGroup> groups;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const auto has = [&](const ErrorGroup& group, auto relation) {
      return std::ranges::any_of(group.members,
                                 [&](std::size_t member) { return relation(errors[i], errors[member]); });
    };
    ErrorGroup* home = nullptr;
    for (ErrorGroup& group : groups) {
      if (!has(group, belongTogether)) continue;
      if (home == nullptr) {
        home = &group;
      } else {
        std::ranges::move(std::exchange(group.members, {}), std::back_inserter(home->members));
      }
    }
    for (ErrorGroup& group : groups) {
      if (home == nullptr && has(group, followsFromRace)) home = &group;
    }
    (home == nullptr ? groups.emplace_back() : *home).members.push_back(i);
  }
  std::erase_if(groups, [](const ErrorGroup& group) { return group.members.empty(); });
  for (ErrorGroup& group : groups) summariseGroup(errors, group);
  return groups;
}

}  // namespace fencepost
