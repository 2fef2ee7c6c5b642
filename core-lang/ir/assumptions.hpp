// What a search takes for granted about a program until running it shows otherwise.
//
// Every search starts from the empty value, or from what an earlier one has learnt. A step that finds an
// assumption false throws a `Refinement`, and the search starts again with that added. The value only grows,
// and a program has finitely many things to add, so this ends. A search that runs to its end has checked all
// that it assumed.
#pragma once

#include <exception>
#include <set>
#include <span>
#include <vector>

#include "base/invariant.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// An allocation that may be given the block of a dead object, in place of a fresh one.
struct Reuse {
  Address fresh;
  Address freed;
  /// The ghost location of a block through which it is handed over.
  static constexpr Value ghost = 0xFFF;
  auto operator<=>(const Reuse&) const = default;
};

/// Each field lists the exceptions to one assumption.
struct Assumptions {
  /// Accesses do not overlap. A wide plain access is divided at these layout keys: see execution/layout.hpp.
  std::set<Value> boundaries;
  /// No atomic races with one of another size. These do, by layout key and width: see thread/steps/lanes.hpp.
  std::set<std::pair<Value, unsigned>> enclosingAtomics;
  /// Only the main thread forks. These others need a range of addresses for their objects too.
  std::set<ThreadName> deepThreads;
  /// The end of `main` stands in for the join of a pthread. Not for these: see execution/joins.hpp.
  std::set<ThreadName> joinedElsewhere;
  /// Every object has a fresh address. Sorted, and empty except in the searches of explorer/reuse.hpp.
  std::vector<Reuse> reuses;
  /// No thread sees what another writes and takes back while it spins: see reductions/restoring_writes.hpp.
  /// These are the places at which such a spin was seen.
  std::set<InstructionId> observedSpins;
  /// A store that a spin repeats has no accepted race. These have.
  std::set<InstructionId> racyStores;
  /// The count of a bounded retry matters only when it runs out: see reductions/bounded_retries.hpp.
  std::set<LoopId> exactRetryLoops;
  /// Before a tested reading of a clock, either no time passes or this many nanoseconds do. It is no
  /// exception, and differs from the default only in the searches of explorer/delays.hpp.
  Value delay = longDelay;
  /// Eight days. The fraction makes differences of times carry.
  static constexpr Value longDelay = 691'200'350'000'000;

  bool operator==(const Assumptions&) const = default;
  /// Adds the exceptions of `other`.
  void absorb(const Assumptions& other);

  Owner ownerOf(ThreadName thread) const;
  std::span<const Reuse> reusesBy(Address fresh) const;
};

/// Thrown by a step that has found an assumption false.
struct Refinement final : std::exception {
  explicit Refinement(Assumptions exceptions) : found(std::move(exceptions)) {}
  Assumptions found;
};

/// The one restart loop. Calls `attempt`, which reads `assumptions`, until it returns.
template <class Attempt>
auto refineUntilStable(Assumptions& assumptions, Attempt attempt) {
  for (;;) {
    try {
      return attempt();
    } catch (const Refinement& refinement) {
      const Assumptions before = assumptions;
      assumptions.absorb(refinement.found);
      FENCEPOST_ASSERT(assumptions != before);
    }
  }
}

}  // namespace fencepost
