// What an access can read, and where its write can go.
#include "explorer/states/machine.hpp"

namespace fencepost::states {
namespace {

/// Of one value in a history, before it is taken for the work of an endless loop.
constexpr std::ptrdiff_t mostRepeats = 12;

/// How many messages at the end of `messages` the thread can read, or write after.
std::size_t reachIn(std::span<const Message> messages, const ThreadState& self) {
  std::size_t count = 1;
  while (count < messages.size() && !self.cur.knows(messages[messages.size() - count].token)) ++count;
  while (count < messages.size() && messages[messages.size() - count].widened &&
         messages[messages.size() - count - 1].widened)
    ++count;
  return count;
}

std::span<const Message> historyOf(const State& state, Address location) {
  const auto messages = itemsAt(state.messages, location);
  return {messages.begin(), messages.end()};
}

bool isOpen(std::span<const Message> messages, std::size_t behind) {
  return behind == 0 || !messages[messages.size() - behind].attached;
}

Value effectOf(const Cell& cell) { return cell.uninitialised ? 0 : digestOf(cell.address.bits, cell.value); }

}  // namespace

Cell Machine::cellFor(const Object* object, const Action& action) {
  const Cell* cell = object == nullptr ? nullptr : object->find(action.address);
  if (cell != nullptr && cell->width == action.width) return *cell;
  const Cell initial{action.address, program_.initialValue(action.address, action.width), action.width,
                     action.address.isAllocated()};
  const Cell* other = object == nullptr || action.address.isGhost() ? nullptr : object->overlapping(initial);
  if (other == nullptr) return initial;
  for (const Cell& each : {initial, *other}) {
    for (const Value boundary : {each.address.layoutKey(), each.address.layoutKey() + each.width}) {
      if (!cache_.points().assumptions().boundaries.contains(boundary)) result.boundaries.insert(boundary);
    }
  }
  throw Unfit{"it has atomics of mixed sizes"};
}

void Machine::listAccess(const State& state, std::size_t thread, std::vector<Transition>& transitions) {
  const ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  const Object* object = state.memory.find(objectOf(action.address));
  requireAlive(state, thread, object);
  if (action.width > sizeof(Value)) refine(&Precision::addressesMatter);
  const Cell cell = cellFor(object, action);
  const AccessClass access = classify(state, thread, object);
  if (action.reads()) return listReads(state, self, cell, access, transitions);

  // In an interleaving, only an unlock that no attempt can see is early enough wherever it stands.
  const bool isSeen = !self.at->instruction->isMutexAccess() ||
                      (access.locations != nullptr && access.locations->kinds.has(AccessKind::Read));
  const Mover mover = access.history == HistoryMode::Ordered ? Mover::Both
                      : isInterleaving() && isSeen           ? Mover::None
                                                             : Mover::Left;
  const LocalStep* step = &cache_.step(*self.at);
  transitions.push_back({.step = step, .mover = mover, .access = access});
  if (access.history != HistoryMode::Full || self.at->instruction->isMutexAccess()) return;
  const std::span<const Message> messages = historyOf(state, action.address);
  for (std::size_t behind = 1, reach = reachIn(messages, self); behind < reach; ++behind) {
    if (isOpen(messages, behind))
      transitions.push_back({.step = step,
                             .mover = mover,
                             .behind = static_cast<std::uint16_t>(behind),
                             .fair = false,
                             .access = access});
  }
}

void Machine::listReads(const State& state, const ThreadState& self, const Cell& cell,
                        const AccessClass& access, std::vector<Transition>& transitions) {
  const Action& action = self.action();
  const bool isQuiet = access.history == HistoryMode::Ordered;
  const Mover updating = isQuiet ? (access.meets ? Mover::Left : Mover::Both) : Mover::None;
  const Mover reading = isQuiet            ? (access.meets  ? Mover::Left
                                              : action.weak ? Mover::Right
                                                            : Mover::Both)
                        : isInterleaving() ? Mover::None
                                           : Mover::Right;
  const auto offer = [&](Value value, bool uninitialised, std::size_t behind, bool open, bool fair) {
    const auto add = [&](bool succeeded, Mover mover, bool spurious) {
      const LocalStep& step = cache_.step(
          *self.at,
          {.value = value, .succeeded = succeeded, .uninitialised = uninitialised && action.copies});
      transitions.push_back({&step, mover, static_cast<std::uint16_t>(behind), uninitialised, spurious,
                             fair && !spurious, access});
    };
    const bool matches = action.kind == ActionKind::Update || value == action.expected;
    if (action.kind == ActionKind::Read) return add(true, reading, false);
    if (matches && open) add(true, isQuiet && action.weak ? Mover::Right : updating, false);
    if (action.kind == ActionKind::CompareExchange && (!matches || action.weak)) add(false, reading, matches);
  };
  const std::span<const Message> messages =
      access.history == HistoryMode::Full ? historyOf(state, action.address) : std::span<const Message>{};
  for (std::size_t behind = reachIn(messages, self); behind-- > 1;) {
    const Message& message = messages[messages.size() - 1 - behind];
    offer(message.value, message.uninitialised, behind, isOpen(messages, behind), false);
  }
  offer(cell.value, cell.uninitialised, 0, true, true);
  if (access.history != HistoryMode::ValueSet || action.kind == ActionKind::Update ||
      action.kind == ActionKind::Lock)
    return;
  for (const Value value : access.locations->values) {
    if (value != cell.value) offer(value, false, 0, false, false);
  }
}

/// In a program that is undefined anyway, a retry that stores the same again has nothing new to show.
bool Machine::repeatsPlainStore(const State& state, const ThreadState& self, const Transition& transition,
                                const Cell& old) const {
  const Action& action = self.action();
  if (transition.access.history != HistoryMode::Full || action.order != Order::Plain || action.reads() ||
      transition.behind != 0)
    return false;
  return program_.acceptedRaces.empty() && action.value == old.value &&
         action.uninitialised == old.uninitialised &&
         std::ranges::any_of(itemsAt(state.records, action.address), [&](const AccessRecord& record) {
           return record.token == self.epoch && record.kind == AccessKind::PlainWrite &&
                  record.origin == action.origin;
         });
}

void Machine::carryOut(State& state, std::size_t thread, const Transition& transition) {
  ThreadState& self = state.threads[thread];
  const Action& action = self.action();
  const Address base = objectOf(action.address);
  const Object* object = state.memory.find(base);
  const Cell old = cellFor(object, action);
  if (object == nullptr || object->find(action.address) == nullptr) {
    Object& own = state.memory.edit(base);
    if (const Global* global = program_.globalAt(base)) own.size = static_cast<std::uint32_t>(global->size);
    own.put(old);
  }
  if (transition.mover == Mover::None && !precision_.weak) forgetOwnUses(state, self);
  if (action.reads() && transition.access.recorded)
    read(state, self, transition, transition.step->reply.succeeded ? action.order : action.failureOrder);
  const bool repeats = repeatsPlainStore(state, self, transition, old);
  checkUse(state, thread, transition);
  if (repeats && trace != nullptr) (*trace)[state.lastStep].merged = true;
  if (transition.writes() && !repeats) write(state, self, transition, old);
  if (transition.access.meets && transition.writes() && self.at->meetingSize == 0 &&
      self.at->instruction->operation == Operator::Add)
    releaseWaiters(state, action.address);
}

void Machine::read(State& state, ThreadState& self, const Transition& transition, Order order) {
  const auto messages = itemsAt(state.messages, self.action().address);
  if (messages.empty() || (transition.access.history == HistoryMode::ValueSet && !transition.writes()))
    return;
  const auto source = messages.end() - 1 - transition.behind;
  for (auto message = messages.begin(); message <= source; ++message) self.cur.add(message->token);
  if (acquires(order)) {
    self.cur |= source->released;
  } else if (order != Order::Plain && precision_.acquiresByFence) {
    self.acq |= source->released;
  }
}

void Machine::write(State& state, ThreadState& self, const Transition& transition, const Cell& old) {
  const Action& action = self.action();
  const HistoryMode history = transition.access.history;
  const bool updates = action.reads();
  const Cell cell{action.address, updates ? transition.step->written : action.value, action.width,
                  !updates && action.uninitialised};
  Message message{.address = cell.address,
                  .value = cell.value,
                  .attached = updates || self.at->instruction->isMutexAccess(),
                  .uninitialised = cell.uninitialised};
  const auto messages = itemsAt(state.messages, action.address);
  if (updates && !messages.empty()) message.released = (messages.end() - 1 - transition.behind)->released;

  if (history == HistoryMode::Full) {
    if (insertMessage(state, self, transition, old, message))
      state.writeDigest += mixBits(cell.address.bits + 1);
  } else {
    // What is ordered before all that can read it has nothing to release.
    const auto place = state.messages.erase(messages.begin(), messages.end());
    if (history != HistoryMode::Ordered || transition.access.meets) {
      message.released |= releasedBy(self, action.order);
      message.attached = false;
      if (!message.released.empty()) state.messages.insert(place, message);
      if (!updates && !self.at->instruction->isMutexAccess()) ++state.writeDigest;
    }
    if (history == HistoryMode::ValueSet)
      noteValue(state, transition, old.value), noteValue(state, transition, cell.value);
  }
  const Object& object = *state.memory.find(objectOf(action.address));
  const bool isPublic = object.published;
  if (transition.behind == 0 && (cell.value != old.value || cell.uninitialised != old.uninitialised)) {
    state.writeDigest += effectOf(cell) - effectOf(old);
    state.memory.edit(object.address).put(cell);
  }
  if (isPublic) publish(state, cell.value);
}

/// False if it is an update that no thread could tell from the message before.
bool Machine::insertMessage(State& state, ThreadState& self, const Transition& transition, const Cell& old,
                            Message message) {
  auto messages = itemsAt(state.messages, message.address);
  if (messages.empty()) {
    state.messages.insert(messages.begin(),
                          {.address = old.address, .value = old.value, .uninitialised = old.uninitialised});
    messages = itemsAt(state.messages, message.address);
  }
  const auto next = messages.end() - transition.behind;
  if (next[-1].widened || (transition.behind != 0 && next->widened))
    throw Unfit{"a loop keeps storing where another thread stores too"};
  for (auto earlier = messages.begin(); earlier != next; ++earlier) self.cur.add(earlier->token);
  View own;
  for (auto earlier = messages.begin(); earlier != next; ++earlier) own.add(earlier->token);
  const View released = releasedBy(self, self.action().order);
  if (self.action().reads() && message.value == next[-1].value && !next[-1].uninitialised &&
      released.isIn(message.released | own)) {
    if (trace != nullptr) (*trace)[state.lastStep].merged = true;
    return false;
  }
  message.released |= released;
  self.cur.add(message.token = state.newToken());
  if (transition.behind != 0) {
    const auto patch = [&, later = next->token](View& view) {
      if (view.knows(later)) view.add(message.token);
    };
    for (ThreadState& other : state.threads) patch(other.cur), patch(other.acq), patch(other.rel);
    for (SymmetryGroup& group : state.groups) patch(group.cur);
    patch(state.scView);
    for (Message& other : state.messages) patch(other.released);
  }
  const LocationPrecision& locations = *transition.access.locations;
  const auto isRepeat = [&](const Message& earlier) { return earlier.value == message.value; };
  if (!locations.widens && !message.attached &&
      std::count_if(messages.begin(), messages.end(), isRepeat) > mostRepeats)
    refinementOf(transition.access.locationClass).widens = true;
  state.messages.insert(next, message);
  if (locations.widens && !message.attached && transition.behind == 0) state.widen(message.address);
  return true;
}

void Machine::noteValue(const State& state, const Transition& transition, Value value) {
  if (std::ranges::binary_search(transition.access.locations->values, value)) return;
  LocationPrecision& refinement = refinementOf(transition.access.locationClass);
  // A pointer would mean another object in another state.
  if (state.memory.target(value) != nullptr) {
    refinement.history = HistoryMode::Full;
  } else if (const auto place = std::ranges::lower_bound(refinement.values, value);
             place == refinement.values.end() || *place != value) {
    refinement.values.insert(place, value);
  }
}

/// Lets all go on who wait at `signal`, before a barrier can start its next phase.
void Machine::releaseWaiters(State& state, Address signal) {
  for (std::size_t thread = 0; thread < state.threads.size(); ++thread) {
    const LocalState& at = *state.threads[thread].at;
    if (!at.instruction->commutes() || at.instruction->operation == Operator::Add ||
        at.action.address != signal)
      continue;
    list(state, thread, waking_);
    take(state, thread, waking_.front());
    state.threads[thread].mayAdvance = true;
  }
}

}  // namespace fencepost::states
