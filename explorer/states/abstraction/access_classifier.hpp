// Applies the precision to one access: how much history it keeps, whether it needs a record, and with which
// steps it commutes. It also checks the access against the assumptions behind those answers.
//
// Invariant: if two accesses could together race or break an assumption, the earlier has a record, or the
// later asks for a refinement. An access goes without a record only because the precision says that no
// conflicting kind of access is ever made, that all hold one mutex, or that objects of its class are never
// shared. The first access that makes this untrue changes `kinds`, `lockset` or `escapes`, and the search
// starts again.
#pragma once

#include "explorer/states/abstraction/abstraction.hpp"

namespace fencepost::states {

/// With which steps of other threads a step commutes, in Lipton's sense.
enum class Mover : std::uint8_t {
  Both,   ///< With all.
  Right,  ///< It can always be put off: a choice, or a read that could still read the same write later.
  Left,   ///< It can always be done at once: a fork, an end, or a store that others need not read.
  None,
};

/// How one access is treated. The default is for memory that no other thread will ever reach.
struct AccessClass {
  const LocationPrecision* precision = nullptr;  ///< Set if `monitored`.
  LocationClass locationClass{};
  HistoryMode history = HistoryMode::Ordered;
  bool monitored = false;  ///< Other threads exist, and may come to reach the object.
  bool unshared = false;   ///< But none can yet.
  bool lockProtected = false;
  bool mayBeFreed = false;    ///< While it is shared. A free conflicts with every access.
  bool betweenJoins = false;  ///< See `LocationPrecision::betweenJoins`.
  bool commutingAddition = false;
  bool commutingSync = false;  ///< See `isAtCommutingSync`.
  bool mayRace = false;        ///< It does, unless it synchronises with the earlier access.

  bool mayBeWrittenPlainly() const {
    return mayBeFreed || (precision != nullptr && precision->kinds.has(AccessKind::PlainWrite));
  }
};

/// The later accesses that break the assumption of `history` if they are unordered with an `earlier` one.
constexpr AccessKinds violating(AccessKind earlier, HistoryMode history) {
  using enum AccessKind;
  if (!atomicKinds.has(earlier) || history == HistoryMode::Full) return {};
  if (history == HistoryMode::Ordered) {
    if (earlier == Addition) return {Read, Store, Update};
    return earlier == Read ? atomicWriteKinds : atomicKinds;
  }
  if (earlier == Store) return atomicKinds;
  return history == HistoryMode::LatestOnly && earlier != Read ? AccessKinds{Read} : AccessKinds{};
}

AccessKind kindOf(const LocalState& at, const AccessClass& access, bool writes);

class AccessClassifier {
 public:
  explicit AccessClassifier(Abstraction& abstraction) : abstraction_(abstraction) {}

  /// Of the access at which `thread` stands. `object` is null for a static one that has not been used yet.
  /// Throws `Restart` if the history that is kept is too short for it.
  AccessClass classify(const State& state, ThreadSlot thread, const Object* object);
  /// `writes` tells the success of a compare-exchange from its failure.
  Mover moverOf(const LocalState& at, const AccessClass& access, bool writes) const;
  /// For an access that is `monitored`.
  bool needsRecord(const AccessClass& access, AccessKind kind) const;

 private:
  void classifyOrdered(const LocalState& at, AccessClass& access);
  void classifyUnordered(const LocalState& at, AccessClass& access);
  bool isLockProtected(const LocalState& at, const AccessClass& access);
  void checkAgainstRecords(const State& state, const ThreadState& self, AccessClass& access);
  /// In an interleaving, `LatestOnly` is exact and assumes nothing.
  bool restsOnOrder(const AccessClass& access) const {
    return access.history == HistoryMode::Ordered || !abstraction_.isInterleaving();
  }

  Abstraction& abstraction_;
  std::vector<Value> held_;
};

}  // namespace fencepost::states
