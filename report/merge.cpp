#include "report/merge.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "analysis/outputs.hpp"
#include "explorer/merge_parts.hpp"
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

/// A report's rows under the keys and names that `mergeParts` needs.
template <template <class...> class Map>
struct KeyedRows {
  Map<std::vector<ShownValue>, StateRow> outcomes;
  Map<std::vector<std::uint64_t>, ErrorRow> findings;
  Map<std::string, CaveatRow> caveats;
  Map<std::string, std::set<std::string>> accepted;
  std::set<IncompleteRow> incomplete;
  bool reduced = false;
};

/// A file may repeat a key.
KeyedRows<std::multimap> keyedRowsOf(const Report& shard) {
  KeyedRows<std::multimap> rows{.reduced = shard.reduced};
  for (const StateRow& state : shard.states) rows.outcomes.emplace(state.values, state);
  for (const ErrorRow& error : shard.errors) rows.findings.emplace(error.key, error);
  for (const CaveatRow& caveat : shard.caveats) rows.caveats.emplace(caveat.kind, caveat);
  for (const AcceptedRow& entry : shard.accepted) rows.accepted.emplace(entry.where, entry.variables);
  for (const IncompleteRow& row : shard.incomplete) {
    if (row.reason != "shard") rows.incomplete.insert(row);
  }
  return rows;
}

template <class Key, class Row>
std::vector<Row> withoutKeys(std::map<Key, Row> keyed) {
  std::vector<Row> rows;
  rows.reserve(keyed.size());
  for (auto& [key, row] : keyed) rows.push_back(std::move(row));
  return rows;
}

Report combine(std::vector<Report> shards) {
  requireWholeSet(shards);
  KeyedRows<std::map> sum;
  // Shards do not divide a search of states, so its size is not summed.
  std::uint64_t mergedStates = 0;
  for (const Report& shard : shards) {
    KeyedRows<std::multimap> part = keyedRowsOf(shard);
    mergeParts(sum, part);
    mergedStates = std::max(mergedStates, shard.mergedStates);
  }
  Report whole = std::move(shards.front());
  whole.shard.reset();
  whole.states = withoutKeys(std::move(sum.outcomes));
  whole.errors = withoutKeys(std::move(sum.findings));
  whole.caveats = withoutKeys(std::move(sum.caveats));
  for (AcceptedRow& entry : whole.accepted) entry.variables = sum.accepted[entry.where];
  whole.incomplete.assign(sum.incomplete.begin(), sum.incomplete.end());
  whole.reduced = sum.reduced;
  whole.mergedStates = mergedStates;
  // A shard that passes adds what is said only of a verified program.
  if (!whole.errors.empty() || !whole.complete()) {
    std::erase_if(whole.caveats, isFromRecheck);
    if (whole.outputs) whole.outputs = OutputsRow{.skipped = Outputs::withoutVerdict().skipped};
  }
  if (!whole.errors.empty()) whole.coverage.clear();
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
