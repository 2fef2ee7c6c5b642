#include "explorer/states/abstraction/access_classifier.hpp"

#include "base/invariant.hpp"
#include "explorer/states/interruptions.hpp"
#include "explorer/states/semantics/instruction_traits.hpp"
#include "explorer/states/semantics/race_monitor.hpp"

namespace fencepost::states {
namespace {

bool keepsSequentialConsistency(const LocalState& at) {
  const Action& action = at.action;
  if (action.kind == ActionKind::CompareExchange)
    return action.order == Order::SeqCst && action.failureOrder == Order::SeqCst;
  return action.order == Order::SeqCst || isAtMutex(at);
}

/// The next mode to try, when an access is unordered with an `earlier` one that `history` assumed it to
/// follow.
HistoryMode finerThan(HistoryMode history, AccessKind earlier) {
  if (history == HistoryMode::Ordered) return HistoryMode::LatestOnly;
  return earlier == AccessKind::Store ? HistoryMode::Full : HistoryMode::ValueSet;
}

}  // namespace

AccessKind kindOf(const LocalState& at, const AccessClass& access, bool writes) {
  if (at.action.order == Order::Plain) return writes ? AccessKind::PlainWrite : AccessKind::PlainRead;
  if (!writes) return AccessKind::Read;
  if (access.commutingAddition || access.commutingSync) return AccessKind::Addition;
  // An unlock counts as an update, since no write comes between it and its lock.
  return at.action.kind == ActionKind::Write && !isAtMutex(at) ? AccessKind::Store : AccessKind::Update;
}

AccessClass AccessClassifier::classify(const State& state, ThreadSlot thread, const Object* object) {
  if (state.hasOneThread()) return {};
  const LocalState& at = *state.threads[thread].at;
  const Address address = at.action.address;
  const LocationPrecision& whole = abstraction_.precision().of(classOfObject(object, address));
  const bool isPrivate = object != nullptr && !object->published;
  if (isPrivate && !whole.escapes) return {};
  const LocationClass locationClass = classOf(object, address);
  const LocationPrecision& precision = abstraction_.precision().of(locationClass);
  AccessClass access{.precision = &precision,
                     .locationClass = locationClass,
                     .monitored = true,
                     .unshared = isPrivate && !precision.exposed && !precision.racy,
                     .mayBeFreed = !address.isGhost() && whole.kinds.has(AccessKind::PlainWrite),
                     .betweenJoins = precision.betweenJoins || whole.betweenJoins};
  if (access.unshared) return access;
  if (precision.racy || at.action.order != Order::Plain)
    access.history = precision.racy ? HistoryMode::Full : precision.history;
  access.history == HistoryMode::Ordered ? classifyOrdered(at, access) : classifyUnordered(at, access);
  if (!access.lockProtected && precision.lockset && !precision.lockset->empty())
    abstraction_.refinementOf(locationClass).lockset.emplace();
  if (state.isJoiningGroup(thread) && !access.betweenJoins)
    abstraction_.refinementOf(locationClass).betweenJoins = true;
  // Signals and polls are not checked: the library's models vouch that they commute.
  if (!access.commutingSync || barrierSizeAt(at) != 0)
    checkAgainstRecords(state, state.threads[thread], access);
  return access;
}

void AccessClassifier::classifyOrdered(const LocalState& at, AccessClass& access) {
  const Precision& precision = abstraction_.precision();
  access.lockProtected = !isAtMutex(at) && isLockProtected(at, access);
  access.commutingSync = isAtCommutingSync(at) && !precision.arrivalsMatter;
  if (access.commutingSync) abstraction_.noteParticipant(at.thread.name);
  access.commutingAddition = at.isBlindAddition && !isAtCommutingSync(at) && !precision.additionsMatter;
}

void AccessClassifier::classifyUnordered(const LocalState& at, AccessClass& access) {
  abstraction_.noteParticipant(at.thread.name);
  if (abstraction_.precision().ordersFences && access.precision->racy)
    throw Unsupported{"it relies on seq_cst fences, and races"};
  if (isAtCommutingSync(at)) abstraction_.require(&Precision::arrivalsMatter);
  if (!keepsSequentialConsistency(at)) abstraction_.require(&Precision::weak);
  if (abstraction_.isInterleaving()) access.history = HistoryMode::LatestOnly;
}

/// A lockset has a static mutex by its address, and one in the accessed object by its offset.
bool AccessClassifier::isLockProtected(const LocalState& at, const AccessClass& access) {
  const std::optional<std::vector<Value>>& lockset = access.precision->lockset;
  if (at.thread.heldMutexes.empty() || (lockset && lockset->empty())) return false;
  held_.clear();
  for (const HeldMutex& held : at.thread.heldMutexes) {
    if (held.exclusive && held.address.isGlobal()) held_.push_back(held.address.bits);
    if (held.exclusive && held.address.isAllocated() && held.address.base() == objectOf(at.action.address))
      held_.push_back(held.address.offset());
  }
  std::ranges::sort(held_);
  if (lockset && std::ranges::includes(held_, *lockset)) return true;
  if (held_.empty()) return false;
  abstraction_.narrowLockset(access.locationClass, held_);
  return true;
}

void AccessClassifier::checkAgainstRecords(const State& state, const ThreadState& self, AccessClass& access) {
  const Action& action = self.action();
  AccessKinds kinds{kindOf(*self.at, access, action.kind != ActionKind::Read)};
  if (action.kind == ActionKind::CompareExchange) kinds |= {AccessKind::Read};
  AccessKinds known = access.precision->kinds;
  // Every write to an `Ordered` location is recorded anyway, so a first read of one needs no restart.
  if (access.precision->history == HistoryMode::Ordered && !access.precision->racy) known |= readKinds;
  if (!known.includes(kinds)) abstraction_.refinementOf(access.locationClass).kinds |= kinds;

  const UnorderedAccesses unordered(state, self);
  const bool assumesOrder = restsOnOrder(access);
  unordered.forEachAt(action.address, [&](const AccessRecord& earlier) {
    access.mayRace = access.mayRace || racingWith(earlier.kind).intersects(kinds);
    if (!assumesOrder || !violating(earlier.kind, access.history).intersects(kinds)) return;
    HistoryMode& history = abstraction_.refinementOf(access.locationClass).history;
    history = std::max(history, finerThan(access.history, earlier.kind));
    FENCEPOST_ASSERT(history > access.precision->history);
    throw Restart{};
  });
  access.mayRace = access.mayRace || unordered.includeAllocationOf(action.address);
}

Mover AccessClassifier::moverOf(const LocalState& at, const AccessClass& access, bool writes) const {
  const Action& action = at.action;
  if (access.monitored && !access.unshared && !abstraction_.uses(Reduction::Transactions)) return Mover::None;
  if (access.history == HistoryMode::Ordered) {
    // A weak compare-exchange has a choice. Otherwise no unordered access conflicts with this one.
    if (!action.reads()) return Mover::Both;
    if (access.commutingSync && !(writes && action.weak)) return Mover::Left;
    return action.weak ? Mover::Right : Mover::Both;
  }
  if (action.reads()) return writes || abstraction_.isInterleaving() ? Mover::None : Mover::Right;
  // In an interleaving a store hides the value before it. An unlock does too, but only from a `try_lock`.
  const bool hidesValue = !isAtMutex(at) || access.precision->kinds.has(AccessKind::Read);
  return abstraction_.isInterleaving() && hidesValue ? Mover::None : Mover::Left;
}

bool AccessClassifier::needsRecord(const AccessClass& access, AccessKind kind) const {
  FENCEPOST_ASSERT(access.monitored);
  if (access.mayBeFreed) return true;
  if (access.lockProtected) return false;
  if (access.history == HistoryMode::Ordered && !readKinds.has(kind)) return true;
  AccessKinds conflicting = racingWith(kind);
  if (restsOnOrder(access)) conflicting |= violating(kind, access.history);
  return conflicting.intersects(access.precision->kinds);
}

}  // namespace fencepost::states
