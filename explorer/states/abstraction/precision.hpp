// The precision of counterexample-guided abstraction refinement (CEGAR): how much the search keeps of a
// program.
//
// The coarsest precision gives the fewest states. Each part of it is one of two things:
// - An assumption, such as "these accesses are always ordered". Every step checks those that it rests on.
//   Up to the first step that breaks one, the search has lost nothing, so it reaches that step and refines.
// - An over-approximation, such as "a read may give any value that is ever written". It only adds executions,
//   and is refined when a counterexample proves spurious.
//
// Invariant: the precision is fixed during a breadth-first search, and a verdict comes only from one that has
// asked for no refinement. Precisions form a lattice, whose join is `refine`. A refinement is itself a
// `Precision`: the coarsest that has what was asked for.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "explorer/states/semantics/access_kind.hpp"
#include "explorer/states/semantics/memory.hpp"
#include "reductions/reduction.hpp"

namespace fencepost::states {

/// How much of a location's `mo` is kept, from coarse to fine. "Later" is in the order of the search. It runs
/// all orders, so an unordered pair is met with the write first.
enum class HistoryMode : std::uint8_t {
  /// Assumes that happens-before orders any two accesses that conflict. Only the value is kept.
  Ordered,
  /// Assumes that a store happens before every later access, and an update before every later read. So each
  /// access is bound to the latest write, and only that message is kept.
  LatestOnly,
  /// Assumes only the first of these, so writes still go to the end of `mo`. Over-approximates reads: one may
  /// give any value that is ever written, and acquires nothing.
  ValueSet,
  /// Each write is kept for as long as some thread can read it.
  Full,
};

/// The precision of one `LocationClass`. "Shared" accesses are those made while other threads can reach the
/// object.
struct LocationPrecision {
  HistoryMode history = HistoryMode::Ordered;
  /// The kinds of its shared accesses. One that conflicts with none of these needs no record. For whole
  /// objects, a free is a `PlainWrite`.
  AccessKinds kinds;
  bool racy = false;     ///< It has a race, so its plain accesses have a full history too.
  bool escapes = false;  ///< Of whole objects: some become shared. Until then, no access is recorded.
  bool widens = false;   ///< Its history grows without bound: see widening.hpp.
  /// An atomic write from before its object was shared may be unordered with another thread's access. So it
  /// needs a message like any other.
  bool exposed = false;
  bool betweenJoins = false;  ///< The main thread accesses it between the joins of a group.
  /// Eraser's candidate set, sorted: the mutexes that every shared access holds. Absent until one access has
  /// held a mutex. While it is not empty, the accesses are ordered and need no records.
  std::optional<std::vector<Value>> lockset;
  std::vector<Value> values;  ///< Sorted. What a read may give under `ValueSet`.

  bool operator==(const LocationPrecision&) const = default;
};

/// Which children of the main thread form a `SymmetryGroup`: those with one function, those forked at one
/// place, or none.
enum class Grouping : std::uint8_t { ByFunction, ByPlace, None };

struct Precision {
  /// Some unordered access is weaker than seq_cst. Until then, the program has only interleavings (DRF-SC).
  bool weak = false;
  /// The program depends on the bits of a pointer. So objects are not renamed, are all taken to be shared,
  /// and are kept when nothing seems to point to them.
  bool addressesMatter = false;
  /// A thread uses its own identity, so threads are not symmetric.
  bool namesMatter = false;
  /// There is an acquire fence, so threads keep `acq`.
  bool acquiresByFence = false;
  /// Additions whose results are unused do not commute, since the program relies on their synchronisation.
  bool additionsMatter = false;
  /// Arrivals at a barrier and wake-ups do not commute, as when more threads arrive than one phase takes.
  bool arrivalsMatter = false;
  /// A thread that only reads and then blocks ends a transaction there, since that may be part of a deadlock.
  bool showsBlocking = false;
  /// The order of seq_cst fences is followed: see `Abstraction::ordersFence`.
  bool ordersFences = false;
  /// Fences are ordered between two threads only: the first child, and whichever of these takes part.
  bool mainTakesPart = false;
  bool secondChildTakesPart = false;
  Grouping grouping = Grouping::ByFunction;
  std::unordered_map<LocationClass, LocationPrecision> locations;
  LocationPrecision otherLocations;  ///< Of each class that has not been refined.

  /// The coarsest that uses only `reductions`.
  static Precision initial(Reductions reductions);

  const LocationPrecision& of(LocationClass locationClass) const {
    const auto found = locations.find(locationClass);
    return found == locations.end() ? otherLocations : found->second;
  }
  /// Would `refinement` change anything but sets of values? The states found so far are real without those,
  /// so they can wait until the search has ended.
  bool needsRestart(const Precision& refinement) const;
  /// Of a refinement: does it change more than single classes of locations?
  bool isGlobal() const;
  /// Joins it with `refinement`, and returns whether that changed anything.
  bool refine(const Precision& refinement);
  /// The one step towards a coarser precision. A race that is real is found again.
  void forgetRaces();
};

}  // namespace fencepost::states
