#include "explorer/states/transitions/memory_accesses.hpp"

#include "explorer/states/abstraction/widening.hpp"
#include "explorer/states/semantics/instruction_traits.hpp"
#include "explorer/states/semantics/race_monitor.hpp"

namespace fencepost::states {

/// Throws `Unsupported` if the access overlaps another location. If dividing plain accesses at new boundaries
/// could mend that, the result has them.
Cell MemoryAccesses::latestCell(const Object* object, const Action& action) {
  const Cell* cell = object == nullptr ? nullptr : object->find(action.address);
  if (cell != nullptr && cell->width == action.width) return *cell;
  const Cell initial{action.address, program_.initialValue(action.address, action.width), action.width,
                     program_.indeterminateAtFirst(action.address)};
  const Cell* other = object == nullptr || action.address.isGhost() ? nullptr : object->overlapping(initial);
  if (other == nullptr) return initial;
  for (const Cell& each : {initial, *other}) {
    for (const Value boundary : {each.address.layoutKey(), each.address.layoutKey() + each.width}) {
      if (!boundaries_.contains(boundary)) reporter_.result().boundaries.insert(boundary);
    }
  }
  throw Unsupported{"it has atomics of mixed sizes"};
}

void MemoryAccesses::list(const State& state, ThreadSlot thread, std::vector<Transition>& transitions) {
  const ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  const Object* object = state.memory.find(objectOf(action.address));
  objects_.requireAlive(state, thread, object);
  // A wide value is a number in a table, which could hide a pointer.
  if (action.width > sizeof(Value)) abstraction_.require(&Precision::addressesMatter);
  const Cell latest = latestCell(object, action);
  const AccessClass access = classifier_.classify(state, thread, object);
  action.reads() ? listReads(state, self, latest, access, transitions)
                 : listStores(state, self, access, transitions);
}

void MemoryAccesses::listStores(const State& state, const ThreadState& self, const AccessClass& access,
                                std::vector<Transition>& transitions) {
  const Mover mover = classifier_.moverOf(*self.at, access, true);
  const LocalStep* step = &steps_.step(*self.at);
  transitions.push_back({.step = step, .mover = mover, .access = access});
  if (access.history != HistoryMode::Full || isAtMutex(*self.at)) return;
  const History history(state, self.action().address);
  for (std::size_t newer = 1, visible = history.visibleTo(self.cur); newer < visible; ++newer) {
    if (const auto age = static_cast<Age>(newer); history.isOpenAfter(age))
      transitions.push_back({.step = step, .mover = mover, .age = age, .fair = false, .access = access});
  }
}

void MemoryAccesses::listReads(const State& state, const ThreadState& self, const Cell& latest,
                               const AccessClass& access, std::vector<Transition>& transitions) {
  const Action& action = self.action();
  const Mover reading = classifier_.moverOf(*self.at, access, false);
  const auto offer = [&](Value value, IndeterminateBits uninitialised, Age age, bool mayUpdate, bool fair) {
    const auto add = [&](bool succeeded, Mover mover, bool spurious) {
      const LocalStep& step = steps_.step(
          *self.at,
          {.value = value, .succeeded = succeeded, .uninitialised = uninitialised.seenBy(action.loads)});
      transitions.push_back({&step, mover, age, uninitialised, spurious, fair && !spurious, access});
    };
    const bool matches = action.kind == ActionKind::Update || value == action.expected;
    if (action.kind == ActionKind::Read) return add(true, reading, false);
    if (matches && mayUpdate) add(true, classifier_.moverOf(*self.at, access, true), false);
    if (action.kind == ActionKind::CompareExchange && (!matches || action.weak)) add(false, reading, matches);
  };
  if (access.history == HistoryMode::Full) {
    const History history(state, action.address);
    for (std::size_t newer = history.visibleTo(self.cur); newer-- > 1;) {
      const auto age = static_cast<Age>(newer);
      offer(history[age].value, history[age].uninitialised, age, history.isOpenAfter(age), false);
    }
  }
  offer(latest.value, latest.uninitialised, Age::Latest, true, true);
  if (access.history != HistoryMode::ValueSet || action.kind == ActionKind::Update ||
      action.kind == ActionKind::Lock)
    return;
  for (const Value value : access.precision->values) {
    if (value != latest.value) offer(value, {}, Age::Latest, false, false);
  }
}

void MemoryAccesses::take(State& state, ThreadSlot thread, const Transition& transition) {
  const Precision& precision = abstraction_.precision();
  ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  const AccessClass& access = transition.access;
  const Address base = objectOf(action.address);
  const Object* object = state.memory.find(base);
  const Cell latest = latestCell(object, action);
  if (object == nullptr || object->find(action.address) == nullptr) {
    Object& own = state.memory.edit(base);
    if (const Global* global = program_.globalAt(base)) own.size = static_cast<std::uint32_t>(global->size);
    own.put(latest);
  }
  if (transition.mover == Mover::None && !precision.weak && abstraction_.uses(Reduction::Transactions))
    RaceMonitor(state, self).forgetOwnRecords();
  const bool writes = transition.writes();
  if (action.reads() && access.monitored && (writes || access.history != HistoryMode::ValueSet)) {
    const Order order = transition.step->reply.succeeded ? action.order : action.failureOrder;
    ViewSemantics(state, self).read(action.address, transition.age, order, precision.acquiresByFence);
  }
  // The access is checked after it has acquired, and recorded before it releases.
  const bool repeats = repeatsRacyStore(state, self, transition, latest);
  if (transition.uninitialised.forbids(action.loads))
    reportFault(state, thread, transition.uninitialised.error());
  if (access.mayRace) reportRaces(state, thread, transition);
  if (access.monitored) record(state, self, transition);
  if (repeats) reporter_.markLastStepMerged(state);
  if (writes && !repeats) write(state, self, transition, latest);
}

/// A loop that repeats a racy plain store would make the history grow for ever. The repeat has the races of
/// the first store, and unless races are accepted, what else follows is undefined. So it adds no message.
bool MemoryAccesses::repeatsRacyStore(State& state, ThreadState& self, const Transition& transition,
                                      const Cell& latest) const {
  const Action& action = self.action();
  if (transition.access.history != HistoryMode::Full || action.order != Order::Plain || action.reads() ||
      transition.age != Age::Latest)
    return false;
  return abstraction_.uses(Reduction::RepeatedStores) && program_.acceptedRaces.empty() &&
         action.value == latest.value && action.uninitialised == latest.uninitialised &&
         RaceMonitor(state, self).hasStoredInEpoch(action.address, action.origin);
}

void MemoryAccesses::reportFault(State& state, ThreadSlot thread, ErrorKind errorKind) {
  ThreadState& self = state.threads[thread];
  if (!self.faulted)
    reporter_.report(
        state, thread,
        {.errorKind = errorKind, .origin = self.action().origin, .place = self.action().address.layoutKey()});
  self.faulted = state.faulted = true;
}

/// A location's first race breaks the assumption that its plain accesses are ordered, so it throws `Restart`.
void MemoryAccesses::reportRaces(State& state, ThreadSlot thread, const Transition& transition) {
  const ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  const AccessClass& access = transition.access;
  const UnorderedAccesses unordered(state, self);
  bool races = false;
  unordered.forEachRace(
      action.address, kindOf(*self.at, access, transition.writes()), [&](const AccessRecord& earlier) {
        if (earlier.kind == AccessKind::InitialisingWrite) {
          abstraction_.refinementOf(access.locationClass).exposed = true;
          throw Restart{};
        }
        races = true;
        reporter_.report(state, thread,
                         {ErrorKind::DataRace, action.origin, earlier.origin, action.address.layoutKey()});
      });
  if (unordered.includeAllocationOf(action.address)) {
    races = true;
    reportFault(state, thread, ErrorKind::UnorderedAllocation);
  }
  if (!races || access.precision->racy) return;
  if (state.isJoiningGroup(thread)) {
    abstraction_.refineGroups();
  } else {
    abstraction_.refinementOf(access.locationClass).racy = true;
  }
  throw Restart{};
}

void MemoryAccesses::record(State& state, ThreadState& self, const Transition& transition) {
  const AccessClass& access = transition.access;
  AccessKind kind = kindOf(*self.at, access, transition.writes());
  if (access.commutingSync) {
    const Value barrierSize = barrierSizeAt(*self.at);
    if (barrierSize == 0) return;
    // Arrivals commute only within one phase. So an arrival for the next must be ordered after the last of
    // this.
    if (transition.step->written % barrierSize == 0) kind = AccessKind::Update;
  }
  if (access.unshared && atomicWriteKinds.has(kind)) kind = AccessKind::InitialisingWrite;
  if (!classifier_.needsRecord(access, kind)) return;
  RaceMonitor(state, self)
      .record({.address = self.action().address,
               .origin = self.action().origin,
               .kind = kind,
               .racy = access.precision->racy,
               .betweenJoins = access.betweenJoins});
}

void MemoryAccesses::write(State& state, ThreadState& self, const Transition& transition,
                           const Cell& latest) {
  const Action& action = self.action();
  const AccessClass& access = transition.access;
  const bool updates = action.reads();
  const Write store{.cell = {action.address, updates ? transition.step->written : action.value, action.width,
                             action.uninitialised},
                    .order = action.order,
                    .after = transition.age,
                    .isUpdate = updates,
                    .isAttached = updates || isAtMutex(*self.at)};
  ViewSemantics views(state, self);
  if (access.history == HistoryMode::Full) {
    const bool isAdded = views.writeToHistory(store, latest, abstraction_.uses(Reduction::Spins));
    isAdded ? boundHistory(state, access, store) : reporter_.markLastStepMerged(state);
  } else if (access.history == HistoryMode::Ordered && !access.commutingSync) {
    views.writeOrdered(store, latest);
  } else {
    views.writeLatestOnly(store, latest);
  }
  if (access.history == HistoryMode::ValueSet) {
    for (const Value value : {latest.value, store.cell.value})
      abstraction_.addToValueSet(state, access.locationClass, *access.precision, value);
  }
  if (mayPoint(store.cell.value) && state.memory.find(objectOf(action.address))->published)
    objects_.publish(state, store.cell.value);
}

void MemoryAccesses::boundHistory(State& state, const AccessClass& access, const Write& store) {
  if (store.isAttached || !abstraction_.uses(Reduction::HistoryAbstraction)) return;
  if (access.precision->widens) {
    if (store.after == Age::Latest) widen(state, store.cell.address);
  } else if (keepsRepeating(state, store.cell.address, store.cell.value)) {
    abstraction_.refinementOf(access.locationClass).widens = true;
  }
}

}  // namespace fencepost::states
