// How the results of disjoint parts of one search add up. The parts are those of a process's workers
// (`Result::absorb`), or shards that `merge` has read from JSON. Both must give what the undivided search
// would.
#pragma once

#include <utility>

namespace fencepost {

/// Moves the entries of `part` into the map `whole`. Calls `combine(kept, other)` where a key is there
/// already.
template <class Map, class PartMap, class Combine>
void mergeEntries(Map& whole, PartMap& part, Combine combine) {
  // This moves what is new, and leaves the rest in `part`.
  whole.merge(part);
  for (auto& [key, other] : part) combine(whole.at(key), other);
}

/// Each argument has the members of `Result` that are named here, with keys and entries of its own types.
template <class Whole, class Part>
void mergeParts(Whole& whole, Part& part) {
  mergeEntries(whole.outcomes, part.outcomes, [](auto& sum, const auto& other) {
    sum.executions += other.executions;
    sum.byInterleaving = sum.byInterleaving || other.byInterleaving;
  });
  // An error keeps the execution with the least path.
  mergeEntries(whole.findings, part.findings, [](auto& kept, auto& other) {
    if (other.path < kept.path) kept = std::move(other);
  });
  // A kind of caveat keeps its first place in the text.
  mergeEntries(whole.caveats, part.caveats, [](auto& kept, auto& other) {
    if (other < kept) kept = std::move(other);
  });
  mergeEntries(whole.accepted, part.accepted, [](auto& variables, auto& others) { variables.merge(others); });
  whole.incomplete.merge(part.incomplete);
  whole.reduced = whole.reduced || part.reduced;
}

}  // namespace fencepost
