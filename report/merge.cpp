#include "report/merge.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "analysis/outputs.hpp"
#include "report/caveats.hpp"

namespace fencepost {
namespace {

ShardTag tagOf(const Report& report) { return report.shard.value_or(ShardTag{}); }

void requireWholeSet(const std::vector<Report>& shards) {
  const Report& first = shards.front();
  const std::uint32_t count = tagOf(first).shard.count;
  const auto refuse = [&](const std::string& why) {
    throw CommandError(fmt::format("cannot merge the shards of {}: {}", printable(first.file), why));
  };
  std::set<std::uint32_t> seen;
  for (const Report& shard : shards) {
    const auto [part, fingerprint] = tagOf(shard);
    if (part.count != count) refuse(fmt::format("some are parts of {} and some of {}", count, part.count));
    if (fingerprint != tagOf(first).fingerprint || shard.model != first.model || shard.names != first.names ||
        shard.condition != first.condition) {
      refuse(
          fmt::format("shard {} does not match shard {}; the program, model, engine, flags or release differ",
                      part.index + 1, tagOf(first).shard.index + 1));
    }
    if (!seen.insert(part.index).second)
      refuse(fmt::format("shard {}/{} is repeated", part.index + 1, count));
  }
  for (std::uint32_t index = 0; index < count; ++index) {
    if (!seen.contains(index)) refuse(fmt::format("shard {}/{} is missing", index + 1, count));
  }
}

Report combine(std::vector<Report> shards) {
  requireWholeSet(shards);
  std::map<std::vector<ShownValue>, StateRow> states;
  std::map<std::vector<std::uint64_t>, ErrorRow> errors;
  std::vector<IncompleteRow> incomplete;
  std::vector<CaveatRow> caveats;
  std::map<std::string, std::set<std::string>> accepted;
  for (const Report& shard : shards) {
    for (const StateRow& state : shard.states) {
      StateRow& sum =
          states.try_emplace(state.values, StateRow{state.values, 0, state.satisfies, false}).first->second;
      sum.executions += state.executions;
      sum.byInterleaving = sum.byInterleaving || state.byInterleaving;
    }
    for (const ErrorRow& error : shard.errors) {
      ErrorRow& kept = errors.try_emplace(error.key, error).first->second;
      if (error.path < kept.path) kept = error;
    }
    for (const auto& [where, variables] : shard.accepted)
      accepted[where].insert(variables.begin(), variables.end());
    std::ranges::copy(shard.caveats, std::back_inserter(caveats));
    std::ranges::copy_if(shard.incomplete, std::back_inserter(incomplete),
                         [](const IncompleteRow& row) { return row.reason != "shard"; });
  }
  const bool reduced = std::ranges::any_of(shards, &Report::reduced);
  const std::uint64_t mergedStates =
      std::ranges::max_element(shards, {}, &Report::mergedStates)->mergedStates;
  Report whole = std::move(shards.front());
  whole.reduced = reduced;
  whole.mergedStates = mergedStates;
  whole.shard.reset();
  if (!errors.empty() || !incomplete.empty()) std::erase_if(caveats, isFromRecheck);
  if (whole.outputs && (!errors.empty() || !incomplete.empty()))
    whole.outputs = OutputsRow{.skipped = Outputs::withoutVerdict().skipped};
  if (!errors.empty()) whole.coverage.clear();
  whole.incomplete = std::move(incomplete);
  whole.caveats = std::move(caveats);
  for (AcceptedRow& entry : whole.accepted) entry.variables = accepted[entry.where];
  whole.states.clear();
  whole.errors.clear();
  for (auto& [values, state] : states) whole.states.push_back(std::move(state));
  for (auto& [key, error] : errors) whole.errors.push_back(std::move(error));
  whole.sort();
  return whole;
}

}  // namespace

std::vector<Report> mergeShards(std::vector<Report> shards) {
  std::map<std::string, std::size_t> groupOf;
  std::vector<std::vector<Report>> groups;
  for (Report& shard : shards) {
    const auto [entry, isNew] = groupOf.try_emplace(shard.file, groups.size());
    if (isNew) groups.emplace_back();
    groups[entry->second].push_back(std::move(shard));
  }
  std::vector<Report> merged;
  merged.reserve(groups.size());
  for (std::vector<Report>& group : groups) merged.push_back(combine(std::move(group)));
  return merged;
}

}  // namespace fencepost
