#include "explorer/reuse.hpp"

namespace fencepost {

// Allocators round sizes up, and keep the blocks of one size together. A stack belongs to one thread.
bool fits(const Event& older, const Event& newer) {
  if (older.object.startsAsZeros() || newer.object.startsAsZeros()) return false;
  // Some round to 16, and glibc first adds a header of 8.
  const auto alike = [&](Value header) {
    return (older.written + header + 15) / 16 == (newer.written + header + 15) / 16;
  };
  const bool bothLeast = std::max(older.written, newer.written) <= 24;
  if ((older.allocationKind == AllocationKind::Stack || newer.allocationKind == AllocationKind::Stack) &&
      (older.allocationKind != newer.allocationKind || older.thread != newer.thread))
    return false;
  return (alike(0) || alike(8) || bothLeast) &&
         older.object.alignment().bytes >= newer.object.alignment().bytes;
}

void findReuses(const Execution& execution, std::set<Reuse>& reuses) {
  std::set<Observations::Comparison> compared;
  for (const ThreadRecord& thread : execution.threads) {
    if (thread.observations.contents() == nullptr) continue;
    for (const auto& [a, b] : thread.observations.contents()->comparisons) compared.insert({{a, b}, {b, a}});
  }
  if (compared.empty()) return;
  std::multimap<Address, EventId> allocations;
  for (const EventId id : execution.events.ids()) {
    if (execution.events[id].kind == EventKind::Allocate)
      allocations.emplace(execution.events[id].object, id);
  }
  for (const EventId free : execution.events.ids()) {
    const Address block = execution.events[free].object;
    const auto older = allocations.find(block);
    if (execution.events[free].kind != EventKind::Free || older == allocations.end()) continue;
    Table<EventId, bool> causes;
    for (auto pair = compared.lower_bound({block, {}}); pair != compared.end() && pair->first == block;
         ++pair) {
      if (causes.empty()) causes = execution.causesOf(free);
      for (auto [newer, end] = allocations.equal_range(pair->second); newer != end; ++newer) {
        const Event& allocation = execution.events[newer->second];
        if (!causes[newer->second] && fits(execution.events[older->second], allocation))
          reuses.insert({Address{allocation.read}, block});
      }
    }
  }
}

void exploreReuse(const Program& program, SearchOptions options, const Searcher& search, Result& result) {
  if (result.reuses.empty()) return;
  // Shards find different pairs, so their trees would not fit together. Each searches the whole.
  options.shard = {};
  options.visitor = nullptr;
  while (options.assumptions.reuses.size() != result.reuses.size() && !result.stoppedEarly) {
    options.assumptions.reuses.assign(result.reuses.begin(), result.reuses.end());
    Result more = search(program, options);
    more.executions = more.mergedStates = 0;
    more.outcomes.clear();
    // An error that needs no reuse is shown without.
    for (auto& [key, finding] : more.findings)
      finding.path.insert(finding.path.begin(), 2, ~std::uint32_t{0});
    result.absorb(std::move(more));
  }
}

}  // namespace fencepost
