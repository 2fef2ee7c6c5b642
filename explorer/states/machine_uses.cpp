// Records accesses, and holds each against the unordered ones before it: for races, and for the lore's
// assumptions.
#include "explorer/states/machine.hpp"

namespace fencepost::states {
namespace {

using enum UseKind;
constexpr UseKinds readKinds{PlainRead, Read};
constexpr UseKinds atomicWriteKinds{Store, Update, Addition};
constexpr UseKinds atomicKinds{Read, Store, Update, Addition};
constexpr UseKinds accessKinds{PlainRead, PlainWrite, Read, Store, Update, Addition};

/// The later uses that race with an `earlier` one, if they are not ordered after it.
constexpr UseKinds racingWith(UseKind earlier) {
  switch (earlier) {
    case PlainRead: return {PlainWrite, Store, Update, Addition};
    case PlainWrite:
    case Early: return accessKinds;
    case Read: return {PlainWrite};
    case Birth: return {};
    default: return {PlainRead, PlainWrite};
  }
}

/// Those that `timing` does not allow for.
constexpr UseKinds upsetBy(UseKind earlier, Timing timing) {
  if (!atomicKinds.has(earlier) || timing == Timing::History) return {};
  if (timing == Timing::Quiet) {
    if (earlier == Addition) return {Read, Store, Update};
    return earlier == Read ? atomicWriteKinds : atomicKinds;
  }
  if (earlier == Store) return atomicKinds;
  return timing == Timing::Latest && earlier != Read ? UseKinds{Read} : UseKinds{};
}

UseKind kindOf(const LocalState& at, const Treatment& treatment, bool writes) {
  if (at.action.order == Order::Plain) return writes ? PlainWrite : PlainRead;
  if (!writes) return Read;
  if (treatment.adds || treatment.meets) return Addition;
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

Treatment Machine::treat(const State& state, std::size_t who, const Object* object) {
  if (state.hasOneThread()) return {};
  const LocalState& at = *state.strands[who].at;
  const Address address = at.action.address;
  const Habits& whole = lore_.of(kinOfWhole(object, address));
  if (object != nullptr && !object->published && !whole.escapes) return {};
  const Kin kin = kinOf(object, address);
  const Habits& habits = lore_.of(kin);
  Treatment treatment{.habits = &habits,
                      .kin = kin,
                      .recorded = true,
                      .owned = object != nullptr && !object->published && !habits.exposed && !habits.racy,
                      .hasFiniteLifetime = !address.isGhost() && whole.kinds.has(PlainWrite),
                      .betweenJoins = habits.betweenJoins || whole.betweenJoins};
  if (treatment.owned) return treatment;
  if (habits.racy || at.action.order != Order::Plain)
    treatment.timing = habits.racy ? Timing::History : habits.timing;
  if (treatment.timing == Timing::Quiet) {
    treatment.guarded = !at.instruction->isMutexAccess() && isGuarded(at, treatment);
    treatment.meets = at.instruction->meets && !lore_.arrivalsMatter;
    if (treatment.meets) takePart(at.thread.name);
    treatment.adds = at.isBlindAddition && !at.instruction->meets && !lore_.additionsMatter;
  } else {
    takePart(at.thread.name);
    if (lore_.ordersFences && habits.racy) throw Unfit{"it relies on seq_cst fences, and races"};
    if (at.instruction->meets) learn(&Lore::arrivalsMatter);
    if (!isSeqCst(at)) learn(&Lore::weak);
    if (isInterleaving()) treatment.timing = Timing::Latest;
  }
  if (!treatment.guarded && habits.guards && !habits.guards->empty()) lessonOn(kin).guards.emplace();
  if (state.isGathering(who) && !treatment.betweenJoins) lessonOn(kin).betweenJoins = true;
  inspect(state, who, treatment);
  return treatment;
}

/// A guard is a static mutex, by its address, or one in the same object, by its offset.
bool Machine::isGuarded(const LocalState& at, const Treatment& treatment) {
  const std::optional<std::vector<Value>>& guards = treatment.habits->guards;
  if (at.thread.heldMutexes.empty() || (guards && guards->empty())) return false;
  held_.clear();
  for (const HeldMutex& held : at.thread.heldMutexes) {
    if (held.exclusive && held.address.isGlobal()) held_.push_back(held.address.bits);
    if (held.exclusive && held.address.isAllocated() && held.address.base() == objectOf(at.action.address))
      held_.push_back(held.address.offset());
  }
  std::ranges::sort(held_);
  if (guards && std::ranges::includes(held_, *guards)) return true;
  if (held_.empty()) return false;
  Lore lesson;
  lesson.habits[treatment.kin].guards = held_;
  harvest.lessons.absorb(lesson);
  return true;
}

void Machine::inspect(const State& state, std::size_t who, Treatment& treatment) {
  const Strand& strand = state.strands[who];
  const Action& action = strand.action();
  const Kin kin = treatment.kin;
  if (treatment.meets && strand.at->meetingSize == 0) return;
  UseKinds kinds{kindOf(*strand.at, treatment, action.kind != ActionKind::Read)};
  if (action.kind == ActionKind::CompareExchange) kinds |= {Read};
  UseKinds known = treatment.habits->kinds;
  // Every write to a quiet location is recorded, so a read of one changes nothing.
  if (treatment.habits->timing == Timing::Quiet && !treatment.habits->racy) known |= readKinds;
  if ((kinds.bits & ~known.bits) != 0) lessonOn(kin).kinds |= kinds;

  const bool assumes = treatment.timing == Timing::Quiet || !isInterleaving();
  for (const Use& use : itemsAt(state.uses, action.address)) {
    if (strand.seen.knows(use.token)) continue;
    treatment.troubled = treatment.troubled || racingWith(use.kind).meets(kinds);
    if (!assumes || !upsetBy(use.kind, treatment.timing).meets(kinds)) continue;
    Timing& timing = lessonOn(kin).timing;
    timing = std::max(timing, treatment.timing == Timing::Quiet ? Timing::Latest
                              : use.kind == Store               ? Timing::History
                                                                : Timing::Blurred);
    abandon();
  }
  if (!action.address.isAllocated()) return;
  for (const Use& use : itemsAt(state.uses, action.address.base()))
    treatment.troubled = treatment.troubled || (use.kind == Birth && !strand.seen.knows(use.token));
}

// While every unordered access is seq_cst or takes a lock, all that follows from one is ordered after it.
// Whatever does not follow from it is also tried before it. So the thread's uses of earlier turns have no
// race left to show.
void Machine::forgetOwnUses(State& state, Strand& strand) {
  std::erase_if(state.uses, [&](const Use& use) {
    return strand.own.knows(use.token) && !use.betweenJoins && !use.isNew;
  });
  strand.epoch = Token::None;
}

/// The thread has already acquired what the access does.
void Machine::checkUse(State& state, std::size_t who, const Way& way) {
  Strand& strand = state.strands[who];
  const Action& action = strand.action();
  const Treatment& treatment = way.treatment;
  const Kin kin = treatment.kin;
  const Value place = action.address.layoutKey();
  UseKind kind = kindOf(*strand.at, treatment, way.writes());
  const auto suspectFault = [&](ErrorKind errorKind) {
    if (!strand.faulted)
      suspect(state, who, {.errorKind = errorKind, .origin = action.origin, .place = place});
    strand.faulted = state.faulted = true;
  };
  if (way.uninitialised && !action.copies) suspectFault(ErrorKind::UninitialisedRead);
  if (treatment.troubled) {
    bool races = false;
    for (const Use& use : itemsAt(state.uses, action.address)) {
      if (strand.seen.knows(use.token) || !racingWith(use.kind).has(kind)) continue;
      if (use.kind == Early) lessonOn(kin).exposed = true, abandon();
      races = true;
      suspect(state, who, {ErrorKind::DataRace, action.origin, use.origin, place});
    }
    for (const Use& use : itemsAt(state.uses, action.address.base())) {
      if (use.kind != Birth || strand.seen.knows(use.token)) continue;
      races = true;
      suspectFault(ErrorKind::UnorderedAllocation);
    }
    if (races && !treatment.habits->racy) {
      state.isGathering(who) ? regroup() : void(lessonOn(kin).racy = true);
      abandon();
    }
  }
  if (!treatment.recorded || (treatment.meets && strand.at->meetingSize == 0)) return;
  // Whoever comes for the next phase of a barrier must know that this one is full.
  if (treatment.meets && way.edge->written % strand.at->meetingSize == 0) kind = Update;
  if (treatment.owned && atomicWriteKinds.has(kind)) kind = Early;
  record(state, strand, treatment,
         {.address = action.address,
          .origin = action.origin,
          .kind = kind,
          .racy = treatment.habits->racy,
          .betweenJoins = treatment.betweenJoins});
}

void Machine::record(State& state, Strand& strand, const Treatment& treatment, Use use) {
  if (treatment.guarded && !treatment.hasFiniteLifetime) return;
  const bool writes = !readKinds.has(use.kind);
  UseKinds rivals = racingWith(use.kind);
  if (treatment.timing == Timing::Quiet || !isInterleaving()) rivals |= upsetBy(use.kind, treatment.timing);
  if (!(writes && treatment.timing == Timing::Quiet) && !treatment.hasFiniteLifetime &&
      !rivals.meets(treatment.habits->kinds))
    return;
  // Who does not know of an object's birth is in error anyway, so that stands for what came with it.
  if (!use.racy && use.address.isAllocated() &&
      std::ranges::any_of(itemsAt(state.uses, use.address.base()), [&](const Use& birth) {
        return birth.kind == Birth && birth.token == strand.epoch;
      }))
    return;

  use.token = epochOf(state, strand);
  const auto earlier = itemsAt(state.uses, use.address);
  if (std::ranges::any_of(earlier, [&](const Use& old) {
        return old.token == use.token && old.kind == use.kind && (!use.racy || old.origin == use.origin);
      }))
    return;
  const auto isCovered = [&](const Use& old) {
    if (old.kind == Birth || !strand.seen.knows(old.token)) return false;
    if (use.racy) return old.kind == use.kind && old.origin == use.origin;
    return old.kind == use.kind || use.kind == PlainWrite || (use.kind == Store && atomicKinds.has(old.kind));
  };
  state.uses.insert(
      state.uses.erase(std::remove_if(earlier.begin(), earlier.end(), isCovered), earlier.end()), use);
  (writes ? state.effects : state.looks) += digestOf(
      use.address.bits, ~static_cast<Value>(use.kind) + (use.racy ? Value{use.origin.get()} << 8U : 0));
}

}  // namespace fencepost::states
