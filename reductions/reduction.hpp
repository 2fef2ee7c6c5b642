// The switch of every reduction. docs/reductions.md says what each leaves out, and the file that implements
// one opens with its argument.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace fencepost {

enum class Reduction : std::uint8_t {
  // Of one thread, under every engine.
  Spins,
  RepeatedStores,
  PrivateStores,
  RestoringWrites,
  BackOff,
  BoundedRetries,
  RepeatedTimeouts,
  UnnoticedWaits,
  SpuriousWakeUps,
  UntestedReadings,
  // Of the engines that count executions.
  StaleSpins,
  SuffixCache,
  IndependentParts,
  CycleFilter,
  // The engine `states`, and those within it.
  StateMerging,
  DeadRegisters,
  PrivateClocks,
  Transactions,
  HistoryAbstraction,
  ThreadSymmetry,
  HeapSymmetry,
  CommutingUpdates,
  GroupJoins,
  Locksets,
  EscapeAnalysis,
};

struct ReductionName {
  Reduction reduction;
  std::string_view name;  ///< As `check --without` takes it.
  /// It leaves out executions that `check --count` must count.
  bool changesCounts = false;
};

inline constexpr auto reductionNames = std::to_array<ReductionName>({
    {Reduction::Spins, "spins"},
    {Reduction::RepeatedStores, "repeated-stores", true},
    {Reduction::PrivateStores, "private-stores", true},
    {Reduction::RestoringWrites, "restoring-writes", true},
    {Reduction::BackOff, "back-off", true},
    {Reduction::BoundedRetries, "bounded-retries", true},
    {Reduction::RepeatedTimeouts, "repeated-timeouts"},
    {Reduction::UnnoticedWaits, "unnoticed-waits"},
    {Reduction::SpuriousWakeUps, "one-spurious-wake-up"},
    {Reduction::UntestedReadings, "untested-readings"},
    {Reduction::StaleSpins, "stale-spins"},
    {Reduction::SuffixCache, "suffix-cache"},
    {Reduction::IndependentParts, "independent-parts"},
    {Reduction::CycleFilter, "cycle-filter"},
    {Reduction::StateMerging, "state-merging", true},
    {Reduction::DeadRegisters, "dead-registers"},
    {Reduction::PrivateClocks, "private-clocks"},
    {Reduction::Transactions, "transactions"},
    {Reduction::HistoryAbstraction, "history-abstraction"},
    {Reduction::ThreadSymmetry, "thread-symmetry"},
    {Reduction::HeapSymmetry, "heap-symmetry"},
    {Reduction::CommutingUpdates, "commuting-updates"},
    {Reduction::GroupJoins, "group-joins"},
    {Reduction::Locksets, "locksets"},
    {Reduction::EscapeAnalysis, "escape-analysis"},
});

/// Which reductions a search may use.
class Reductions {
 public:
  static constexpr Reductions all() { return Reductions(~Bits{0} >> (64 - reductionNames.size())); }
  /// The plain search. The spin rule stays: it defines which executions of a loop exist (docs/languages.md).
  static constexpr Reductions plain() { return Reductions(bitOf(Reduction::Spins)); }
  /// Those under which the count of executions is exact.
  static constexpr Reductions counting() {
    Reductions kept = all();
    for (const ReductionName& each : reductionNames) {
      if (each.changesCounts) kept = kept.without(each.reduction);
    }
    return kept;
  }

  constexpr bool has(Reduction reduction) const { return (bits_ & bitOf(reduction)) != 0; }
  constexpr Reductions with(Reduction reduction) const { return Reductions(bits_ | bitOf(reduction)); }
  constexpr Reductions without(Reduction reduction) const { return Reductions(bits_ & ~bitOf(reduction)); }
  constexpr Reductions operator&(Reductions other) const { return Reductions(bits_ & other.bits_); }
  constexpr bool operator==(const Reductions&) const = default;

 private:
  using Bits = std::uint64_t;
  constexpr explicit Reductions(Bits bits) : bits_(bits) {}
  static constexpr Bits bitOf(Reduction reduction) { return Bits{1} << static_cast<unsigned>(reduction); }

  Bits bits_;
};

}  // namespace fencepost
