// The Grits language of synchronisation disciplines, from the thesis "Hominy Grits" (chapters 3 and 4, and
// appendix A).
//
// Departures from the thesis:
// - `vol x` is a release and an acquire through the atomic `x`, with or without fences.
// - `join` covers one access, so later ones by the joining thread show as `thread-local`, as in Figure 3.3.
// - `fork` and `join` never order two accesses of one thread.
#pragma once

#include <set>
#include <string>
#include <vector>

namespace fencepost {

struct SimpleDiscipline {
  /// In order of precedence.
  enum class Kind : std::uint8_t { Fork, Join, GuardedBy, Volatile, ThreadLocal, ReadShared };
  Kind kind = Kind::ThreadLocal;
  std::string device;  ///< The mutex or the atomic.

  auto operator<=>(const SimpleDiscipline&) const = default;
};

using Discipline = std::vector<SimpleDiscipline>;

/// One access to a variable, or a group of concurrent reads.
struct OrderedAccess {
  /// What orders it after the access before.
  std::set<SimpleDiscipline> devices;
  std::set<SimpleDiscipline> heldMutexes;
  bool sameThread = false;  ///< As the access before, or there is none.
  bool reads = false;
  bool concurrentReads = false;
};

using AccessTrace = std::vector<OrderedAccess>;

/// Algorithm 4.2: the longest match each time, but fork and join first.
Discipline inferDiscipline(const AccessTrace& trace);
/// Can `trace` be divided into stretches that match the parts of `discipline` in turn? A part after the
/// first may match nothing, since one execution need not reach every access.
bool follows(const AccessTrace& trace, const Discipline& discipline);

std::string textOf(const Discipline& discipline);
/// Throws `std::invalid_argument`.
Discipline parseDiscipline(std::string_view text);

}  // namespace fencepost
