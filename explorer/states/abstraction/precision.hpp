// What the search has had to learn about a program.
//
// It starts with the assumptions that make states fewest. Every step checks those that it rests on. One that
// fails is a lesson, after which the search starts again. A search that learns nothing has shown all its
// assumptions to hold. This is Iterative Deepening, with more to deepen than the places at which threads are
// switched.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "core-lang/ir/address.hpp"

namespace fencepost::states {

/// How the atomic accesses of a location meet.
enum class HistoryMode : std::uint8_t {
  Ordered,     ///< Any two that conflict are ordered, so no thread is switched at them.
  LatestOnly,  ///< Each is bound to the latest write, so no other is kept.
  ValueSet,    ///< Only updates are unordered. A read may give any value that is ever written, and acquires
               ///< nothing.
  Full,        ///< Each write is kept for as long as some thread can read it.
};

/// One bit each. An `Addition` commutes with others. `InitialisingWrite` is an atomic write to an object that
/// no other thread has.
enum class AccessKind : std::uint8_t {
  PlainRead = 1,
  PlainWrite = 2,
  Read = 4,
  Store = 8,
  Update = 16,
  Addition = 32,
  InitialisingWrite = 64,
  Allocation = 128
};

struct AccessKinds {
  std::uint8_t bits = 0;

  constexpr AccessKinds(std::initializer_list<AccessKind> kinds = {}) {
    for (const AccessKind kind : kinds) bits |= static_cast<std::uint8_t>(kind);
  }
  constexpr bool has(AccessKind kind) const { return meets({kind}); }
  constexpr bool meets(AccessKinds other) const { return (bits & other.bits) != 0; }
  constexpr AccessKinds& operator|=(AccessKinds other) { return bits |= other.bits, *this; }
  bool operator==(const AccessKinds&) const = default;
};

/// The same offset in all objects of one size and type; or those objects as wholes.
enum class LocationClass : Value {};

struct LocationPrecision {
  HistoryMode history = HistoryMode::Ordered;
  /// The uses that came while other threads could reach it. Only their rivals are recorded. A free is a
  /// `PlainWrite`.
  AccessKinds kinds;
  bool racy = false;     ///< Its plain accesses race, so they have a history too.
  bool escapes = false;  ///< Of whole objects: other threads come to have them. If not, no use is recorded.
  bool widens = false;   ///< See `State::widen`.
  bool exposed = false;  ///< Other threads can read what was written before they were given its object.
  bool betweenJoins = false;  ///< The main thread uses it while it joins a group.
  /// Sorted. The mutexes that are held at every such use, once one has been. While there is any, no use is
  /// recorded.
  std::optional<std::vector<Value>> lockset;
  std::vector<Value> values;  ///< Sorted. Those that a blurred read may give.

  bool operator==(const LocationPrecision&) const = default;
};

/// Which of the main thread's children it joins as one, so that their order of ending does not matter.
enum class Grouping : std::uint8_t { ByFunction, ByPlace, None };

struct Precision {
  /// Some unordered access is weaker than seq_cst. Until then, the program has only interleavings.
  bool weak = false;
  /// Objects keep their addresses, and live on when nothing seems to point to them.
  bool addressesMatter = false;
  bool namesMatter = false;
  bool acquiresByFence = false;
  /// Additions synchronise, though their results are not used.
  bool additionsMatter = false;
  /// More threads come to a barrier than it takes at once.
  bool arrivalsMatter = false;
  /// A thread that reads something and then blocks makes a state of its own.
  bool showsBlocking = false;
  /// The order of seq_cst fences is followed. That needs two threads at most to take part: see
  /// machine_fences.cpp.
  bool ordersFences = false;
  bool mainTakesPart = false;
  bool secondChildTakesPart = false;
  Grouping grouping = Grouping::ByFunction;
  std::unordered_map<LocationClass, LocationPrecision> locations;

  const LocationPrecision& of(LocationClass locationClass) const;
  /// Is anything new in `refinement`, but for values of blurred reads? Those can wait until the search has
  /// ended.
  bool needsRestart(const Precision& refinement) const;
  bool concernsAll() const;
  /// Returns whether anything was new.
  bool absorb(const Precision& refinement);
};

/// Thrown where a program does what this engine cannot follow. Another engine takes over.
struct Unfit {
  const char* reason;
};

}  // namespace fencepost::states
