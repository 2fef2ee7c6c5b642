// Records accesses, and holds each against the unordered ones before it: for races, and for the lore's
// assumptions.
#include "explorer/states/machine.hpp"

namespace fencepost::states {
namespace {

using enum AccessKind;
constexpr AccessKinds readKinds{PlainRead, Read};
constexpr AccessKinds atomicWriteKinds{Store, Update, Addition};
constexpr AccessKinds atomicKinds{Read, Store, Update, Addition};
constexpr AccessKinds accessKinds{PlainRead, PlainWrite, Read, Store, Update, Addition};

/// The later uses that race with an `earlier` one, if they are not ordered after it.
constexpr AccessKinds racingWith(AccessKind earlier) {
  switch (earlier) {
    case PlainRead: return {PlainWrite, Store, Update, Addition};
    case PlainWrite:
    case InitialisingWrite: return accessKinds;
    case Read: return {PlainWrite};
    case Allocation: return {};
    default: return {PlainRead, PlainWrite};
  }
}

/// Those that `history` does not allow for.
constexpr AccessKinds upsetBy(AccessKind earlier, HistoryMode history) {
  if (!atomicKinds.has(earlier) || history == HistoryMode::Full) return {};
  if (history == HistoryMode::Ordered) {
    if (earlier == Addition) return {Read, Store, Update};
    return earlier == Read ? atomicWriteKinds : atomicKinds;
  }
  if (earlier == Store) return atomicKinds;
  return history == HistoryMode::LatestOnly && earlier != Read ? AccessKinds{Read} : AccessKinds{};
}

AccessKind kindOf(const LocalState& at, const AccessClass& access, bool writes) {
  if (at.action.order == Order::Plain) return writes ? PlainWrite : PlainRead;
  if (!writes) return Read;
  if (access.adds || access.meets) return Addition;
  // Nothing comes between a lock and its unlock.
  return at.action.kind == ActionKind::Write && !at.instruction->isMutexAccess() ? Store : Update;
}

bool isSeqCst(const LocalState& at) {
  const Action& action = at.action;
  if (action.kind == ActionKind::CompareExchange)
    return action.order == Order::SeqCst && action.failureOrder == Order::SeqCst;
  return action.order == Order::SeqCst || at.instruction->isMutexAccess();
}

}  // namespace

AccessClass Machine::classify(const State& state, std::size_t thread, const Object* object) {
  if (state.hasOneThread()) return {};
  const LocalState& at = *state.threads[thread].at;
  const Address address = at.action.address;
  const LocationPrecision& whole = precision_.of(classOfObject(object, address));
  if (object != nullptr && !object->published && !whole.escapes) return {};
  const LocationClass locationClass = classOf(object, address);
  const LocationPrecision& locations = precision_.of(locationClass);
  AccessClass access{
      .locations = &locations,
      .locationClass = locationClass,
      .recorded = true,
      .owned = object != nullptr && !object->published && !locations.exposed && !locations.racy,
      .hasFiniteLifetime = !address.isGhost() && whole.kinds.has(PlainWrite),
      .betweenJoins = locations.betweenJoins || whole.betweenJoins};
  if (access.owned) return access;
  if (locations.racy || at.action.order != Order::Plain)
    access.history = locations.racy ? HistoryMode::Full : locations.history;
  if (access.history == HistoryMode::Ordered) {
    access.lockProtected = !at.instruction->isMutexAccess() && isLockProtected(at, access);
    access.meets = at.instruction->commutes() && !precision_.arrivalsMatter;
    if (access.meets) takePart(at.thread.name);
    access.adds = at.isBlindAddition && !at.instruction->commutes() && !precision_.additionsMatter;
  } else {
    takePart(at.thread.name);
    if (precision_.ordersFences && locations.racy) throw Unfit{"it relies on seq_cst fences, and races"};
    if (at.instruction->commutes()) refine(&Precision::arrivalsMatter);
    if (!isSeqCst(at)) refine(&Precision::weak);
    if (isInterleaving()) access.history = HistoryMode::LatestOnly;
  }
  if (!access.lockProtected && locations.lockset && !locations.lockset->empty())
    refinementOf(locationClass).lockset.emplace();
  if (state.isJoiningGroup(thread) && !access.betweenJoins) refinementOf(locationClass).betweenJoins = true;
  inspect(state, thread, access);
  return access;
}

/// A guard is a static mutex, by its address, or one in the same object, by its offset.
bool Machine::isLockProtected(const LocalState& at, const AccessClass& access) {
  const std::optional<std::vector<Value>>& lockset = access.locations->lockset;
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
  Precision narrower;
  narrower.locations[access.locationClass].lockset = held_;
  result.refinement.absorb(narrower);
  return true;
}

void Machine::inspect(const State& state, std::size_t thread, AccessClass& access) {
  const ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  const LocationClass locationClass = access.locationClass;
  if (access.meets && self.at->meetingSize == 0) return;
  AccessKinds kinds{kindOf(*self.at, access, action.kind != ActionKind::Read)};
  if (action.kind == ActionKind::CompareExchange) kinds |= {Read};
  AccessKinds known = access.locations->kinds;
  // Every write to a quiet location is recorded, so a read of one changes nothing.
  if (access.locations->history == HistoryMode::Ordered && !access.locations->racy) known |= readKinds;
  if ((kinds.bits & ~known.bits) != 0) refinementOf(locationClass).kinds |= kinds;

  const bool assumes = access.history == HistoryMode::Ordered || !isInterleaving();
  for (const AccessRecord& record : itemsAt(state.records, action.address)) {
    if (self.cur.knows(record.token)) continue;
    access.mayRace = access.mayRace || racingWith(record.kind).meets(kinds);
    if (!assumes || !upsetBy(record.kind, access.history).meets(kinds)) continue;
    HistoryMode& history = refinementOf(locationClass).history;
    history = std::max(history, access.history == HistoryMode::Ordered ? HistoryMode::LatestOnly
                                : record.kind == Store                 ? HistoryMode::Full
                                                                       : HistoryMode::ValueSet);
    abandon();
  }
  if (!action.address.isAllocated()) return;
  for (const AccessRecord& record : itemsAt(state.records, action.address.base()))
    access.mayRace = access.mayRace || (record.kind == Allocation && !self.cur.knows(record.token));
}

// While every unordered access is seq_cst or takes a lock, all that follows from one is ordered after it.
// Whatever does not follow from it is also tried before it. So the thread's uses of earlier turns have no
// race left to show.
void Machine::forgetOwnUses(State& state, ThreadState& self) {
  std::erase_if(state.records, [&](const AccessRecord& record) {
    return self.own.knows(record.token) && !record.betweenJoins && !record.isNew;
  });
  self.epoch = Token::None;
}

/// The thread has already acquired what the access does.
void Machine::checkUse(State& state, std::size_t thread, const Transition& transition) {
  ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  const AccessClass& access = transition.access;
  const LocationClass locationClass = access.locationClass;
  const Value place = action.address.layoutKey();
  AccessKind kind = kindOf(*self.at, access, transition.writes());
  const auto suspectFault = [&](ErrorKind errorKind) {
    if (!self.faulted)
      suspect(state, thread, {.errorKind = errorKind, .origin = action.origin, .place = place});
    self.faulted = state.faulted = true;
  };
  if (transition.uninitialised && !action.copies) suspectFault(ErrorKind::UninitialisedRead);
  if (access.mayRace) {
    bool races = false;
    for (const AccessRecord& record : itemsAt(state.records, action.address)) {
      if (self.cur.knows(record.token) || !racingWith(record.kind).has(kind)) continue;
      if (record.kind == InitialisingWrite) refinementOf(locationClass).exposed = true, abandon();
      races = true;
      suspect(state, thread, {ErrorKind::DataRace, action.origin, record.origin, place});
    }
    for (const AccessRecord& record : itemsAt(state.records, action.address.base())) {
      if (record.kind != Allocation || self.cur.knows(record.token)) continue;
      races = true;
      suspectFault(ErrorKind::UnorderedAllocation);
    }
    if (races && !access.locations->racy) {
      state.isJoiningGroup(thread) ? refineGroups() : void(refinementOf(locationClass).racy = true);
      abandon();
    }
  }
  if (!access.recorded || (access.meets && self.at->meetingSize == 0)) return;
  // Whoever comes for the next phase of a barrier must know that this one is full.
  if (access.meets && transition.step->written % self.at->meetingSize == 0) kind = Update;
  if (access.owned && atomicWriteKinds.has(kind)) kind = InitialisingWrite;
  addRecord(state, self, access,
            {.address = action.address,
             .origin = action.origin,
             .kind = kind,
             .racy = access.locations->racy,
             .betweenJoins = access.betweenJoins});
}

void Machine::addRecord(State& state, ThreadState& self, const AccessClass& access, AccessRecord record) {
  if (access.lockProtected && !access.hasFiniteLifetime) return;
  const bool writes = !readKinds.has(record.kind);
  AccessKinds rivals = racingWith(record.kind);
  if (access.history == HistoryMode::Ordered || !isInterleaving())
    rivals |= upsetBy(record.kind, access.history);
  if (!(writes && access.history == HistoryMode::Ordered) && !access.hasFiniteLifetime &&
      !rivals.meets(access.locations->kinds))
    return;
  // Who does not know of an object's birth is in error anyway, so that stands for what came with it.
  if (!record.racy && record.address.isAllocated() &&
      std::ranges::any_of(itemsAt(state.records, record.address.base()), [&](const AccessRecord& allocation) {
        return allocation.kind == Allocation && allocation.token == self.epoch;
      }))
    return;

  record.token = epochOf(state, self);
  const auto earlier = itemsAt(state.records, record.address);
  if (std::ranges::any_of(earlier, [&](const AccessRecord& old) {
        return old.token == record.token && old.kind == record.kind &&
               (!record.racy || old.origin == record.origin);
      }))
    return;
  const auto isCovered = [&](const AccessRecord& old) {
    if (old.kind == Allocation || !self.cur.knows(old.token)) return false;
    if (record.racy) return old.kind == record.kind && old.origin == record.origin;
    return old.kind == record.kind || record.kind == PlainWrite ||
           (record.kind == Store && atomicKinds.has(old.kind));
  };
  state.records.insert(
      state.records.erase(std::remove_if(earlier.begin(), earlier.end(), isCovered), earlier.end()), record);
  (writes ? state.writeDigest : state.readDigest) +=
      digestOf(record.address.bits,
               ~static_cast<Value>(record.kind) + (record.racy ? Value{record.origin.get()} << 8U : 0));
}

}  // namespace fencepost::states
