// What an access can read, and where its write can go.
#include "explorer/states/machine.hpp"

namespace fencepost::states {
namespace {

/// Of one value in a history, before it is taken for the work of an endless loop.
constexpr std::ptrdiff_t mostRepeats = 12;

/// How many messages at the end of `history` the thread can read, or write after.
std::size_t reachIn(std::span<const Message> history, const Strand& strand) {
  std::size_t count = 1;
  while (count < history.size() && !strand.seen.knows(history[history.size() - count].token)) ++count;
  while (count < history.size() && history[history.size() - count].folded &&
         history[history.size() - count - 1].folded)
    ++count;
  return count;
}

std::span<const Message> historyOf(const State& state, Address location) {
  const auto history = itemsAt(state.messages, location);
  return {history.begin(), history.end()};
}

bool isOpen(std::span<const Message> history, std::size_t behind) {
  return behind == 0 || !history[history.size() - behind].attached;
}

Value effectOf(const Cell& cell) { return cell.uninitialised ? 0 : digestOf(cell.address.bits, cell.value); }

}  // namespace

Cell Machine::cellFor(const Object* object, const Action& action) {
  const Cell* cell = object == nullptr ? nullptr : object->find(action.address);
  if (cell != nullptr && cell->width == action.width) return *cell;
  const Cell fresh{action.address, program_.initialValue(action.address, action.width), action.width,
                   action.address.isAllocated()};
  const Cell* other = object == nullptr || action.address.isGhost() ? nullptr : object->overlapping(fresh);
  if (other == nullptr) return fresh;
  for (const Cell& each : {fresh, *other}) {
    for (const Value edge : {each.address.layoutKey(), each.address.layoutKey() + each.width}) {
      if (!program_.boundaries.contains(edge)) harvest.boundaries.insert(edge);
    }
  }
  throw Unfit{"it has atomics of mixed sizes"};
}

void Machine::listAccess(const State& state, std::size_t who, std::vector<Way>& ways) {
  const Strand& strand = state.strands[who];
  const Action& action = strand.action();
  const Object* object = state.memory.find(objectOf(action.address));
  requireAlive(state, who, object);
  if (action.width > sizeof(Value)) learn(&Lore::addressesMatter);
  const Cell cell = cellFor(object, action);
  const Treatment treatment = treat(state, who, object);
  if (action.reads()) return listReads(state, strand, cell, treatment, ways);

  // In an interleaving, only an unlock that no attempt can see is early enough wherever it stands.
  const bool isSeen = !strand.at->instruction->isMutexAccess() ||
                      (treatment.habits != nullptr && treatment.habits->kinds.has(UseKind::Read));
  const Mover mover = treatment.timing == Timing::Quiet ? Mover::Both
                      : isInterleaving() && isSeen      ? Mover::None
                                                        : Mover::Left;
  const LocalStep* edge = &cache_.step(*strand.at);
  ways.push_back({.edge = edge, .mover = mover, .treatment = treatment});
  if (treatment.timing != Timing::History || strand.at->instruction->isMutexAccess()) return;
  const std::span<const Message> history = historyOf(state, action.address);
  for (std::size_t behind = 1, reach = reachIn(history, strand); behind < reach; ++behind) {
    if (isOpen(history, behind))
      ways.push_back({.edge = edge,
                      .mover = mover,
                      .behind = static_cast<std::uint16_t>(behind),
                      .fresh = false,
                      .treatment = treatment});
  }
}

void Machine::listReads(const State& state, const Strand& strand, const Cell& cell,
                        const Treatment& treatment, std::vector<Way>& ways) {
  const Action& action = strand.action();
  const bool isQuiet = treatment.timing == Timing::Quiet;
  const Mover updating = isQuiet ? (treatment.meets ? Mover::Left : Mover::Both) : Mover::None;
  const Mover reading = isQuiet            ? (treatment.meets ? Mover::Left
                                              : action.weak   ? Mover::Right
                                                              : Mover::Both)
                        : isInterleaving() ? Mover::None
                                           : Mover::Right;
  const auto offer = [&](Value value, bool uninitialised, std::size_t behind, bool open, bool fresh) {
    const auto add = [&](bool succeeded, Mover mover, bool spurious) {
      const LocalStep& edge = cache_.step(
          *strand.at,
          {.value = value, .succeeded = succeeded, .uninitialised = uninitialised && action.copies});
      ways.push_back({&edge, mover, static_cast<std::uint16_t>(behind), uninitialised, spurious,
                      fresh && !spurious, treatment});
    };
    const bool matches = action.kind == ActionKind::Update || value == action.expected;
    if (action.kind == ActionKind::Read) return add(true, reading, false);
    if (matches && open) add(true, isQuiet && action.weak ? Mover::Right : updating, false);
    if (action.kind == ActionKind::CompareExchange && (!matches || action.weak)) add(false, reading, matches);
  };
  const std::span<const Message> history =
      treatment.timing == Timing::History ? historyOf(state, action.address) : std::span<const Message>{};
  for (std::size_t behind = reachIn(history, strand); behind-- > 1;) {
    const Message& message = history[history.size() - 1 - behind];
    offer(message.value, message.uninitialised, behind, isOpen(history, behind), false);
  }
  offer(cell.value, cell.uninitialised, 0, true, true);
  if (treatment.timing != Timing::Blurred || action.kind == ActionKind::Update ||
      action.kind == ActionKind::Lock)
    return;
  for (const Value value : treatment.habits->values) {
    if (value != cell.value) offer(value, false, 0, false, false);
  }
}

/// In a program that is undefined anyway, a retry that stores the same again has nothing new to show.
bool Machine::repeatsPlainStore(const State& state, const Strand& strand, const Way& way,
                                const Cell& old) const {
  const Action& action = strand.action();
  if (way.treatment.timing != Timing::History || action.order != Order::Plain || action.reads() ||
      way.behind != 0)
    return false;
  return program_.acceptedRaces.empty() && action.value == old.value &&
         action.uninitialised == old.uninitialised &&
         std::ranges::any_of(itemsAt(state.uses, action.address), [&](const Use& use) {
           return use.token == strand.epoch && use.kind == UseKind::PlainWrite && use.origin == action.origin;
         });
}

void Machine::access(State& state, std::size_t who, const Way& way) {
  Strand& strand = state.strands[who];
  const Action& action = strand.action();
  const Address base = objectOf(action.address);
  const Object* object = state.memory.find(base);
  const Cell old = cellFor(object, action);
  if (object == nullptr || object->find(action.address) == nullptr) {
    Object& own = state.memory.edit(base);
    if (const Global* global = program_.globalAt(base)) own.size = static_cast<std::uint32_t>(global->size);
    own.put(old);
  }
  if (way.mover == Mover::None && !lore_.weak) forgetOwnUses(state, strand);
  if (action.reads() && way.treatment.recorded)
    read(state, strand, way, way.edge->reply.succeeded ? action.order : action.failureOrder);
  const bool repeats = repeatsPlainStore(state, strand, way, old);
  checkUse(state, who, way);
  if (repeats && deeds != nullptr) (*deeds)[state.lastDeed].merged = true;
  if (way.writes() && !repeats) write(state, strand, way, old);
  if (way.treatment.meets && way.writes() && strand.at->meetingSize == 0 &&
      strand.at->instruction->operation == Operator::Add)
    wakeSleepers(state, action.address);
}

void Machine::read(State& state, Strand& strand, const Way& way, Order order) {
  const auto history = itemsAt(state.messages, strand.action().address);
  if (history.empty() || (way.treatment.timing == Timing::Blurred && !way.writes())) return;
  const auto source = history.end() - 1 - way.behind;
  for (auto message = history.begin(); message <= source; ++message) strand.seen.add(message->token);
  if (acquires(order)) {
    strand.seen |= source->released;
  } else if (order != Order::Plain && lore_.acquiresByFence) {
    strand.pending |= source->released;
  }
}

void Machine::write(State& state, Strand& strand, const Way& way, const Cell& old) {
  const Action& action = strand.action();
  const Timing timing = way.treatment.timing;
  const bool updates = action.reads();
  const Cell cell{action.address, updates ? way.edge->written : action.value, action.width,
                  !updates && action.uninitialised};
  Message message{.address = cell.address,
                  .value = cell.value,
                  .attached = updates || strand.at->instruction->isMutexAccess(),
                  .uninitialised = cell.uninitialised};
  const auto history = itemsAt(state.messages, action.address);
  if (updates && !history.empty()) message.released = (history.end() - 1 - way.behind)->released;

  if (timing == Timing::History) {
    if (insertMessage(state, strand, way, old, message)) state.effects += mixBits(cell.address.bits + 1);
  } else {
    // What is ordered before all that can read it has nothing to release.
    const auto place = state.messages.erase(history.begin(), history.end());
    if (timing != Timing::Quiet || way.treatment.meets) {
      message.released |= releasedBy(strand, action.order);
      message.attached = false;
      if (!message.released.empty()) state.messages.insert(place, message);
      if (!updates && !strand.at->instruction->isMutexAccess()) ++state.effects;
    }
    if (timing == Timing::Blurred) noteValue(state, way, old.value), noteValue(state, way, cell.value);
  }
  const Object& object = *state.memory.find(objectOf(action.address));
  const bool isPublic = object.published;
  if (way.behind == 0 && (cell.value != old.value || cell.uninitialised != old.uninitialised)) {
    state.effects += effectOf(cell) - effectOf(old);
    state.memory.edit(object.address).put(cell);
  }
  if (isPublic) publish(state, cell.value);
}

/// False if it is an update that no thread could tell from the message before.
bool Machine::insertMessage(State& state, Strand& strand, const Way& way, const Cell& old, Message message) {
  auto history = itemsAt(state.messages, message.address);
  if (history.empty()) {
    state.messages.insert(history.begin(),
                          {.address = old.address, .value = old.value, .uninitialised = old.uninitialised});
    history = itemsAt(state.messages, message.address);
  }
  const auto next = history.end() - way.behind;
  if (next[-1].folded || (way.behind != 0 && next->folded))
    throw Unfit{"a loop keeps storing where another thread stores too"};
  for (auto earlier = history.begin(); earlier != next; ++earlier) strand.seen.add(earlier->token);
  View own;
  for (auto earlier = history.begin(); earlier != next; ++earlier) own.add(earlier->token);
  const View released = releasedBy(strand, strand.action().order);
  if (strand.action().reads() && message.value == next[-1].value && !next[-1].uninitialised &&
      released.isIn(message.released | own)) {
    if (deeds != nullptr) (*deeds)[state.lastDeed].merged = true;
    return false;
  }
  message.released |= released;
  strand.seen.add(message.token = state.newToken());
  if (way.behind != 0) {
    const auto patch = [&, later = next->token](View& view) {
      if (view.knows(later)) view.add(message.token);
    };
    for (Strand& other : state.strands) patch(other.seen), patch(other.pending), patch(other.fenced);
    for (Group& group : state.groups) patch(group.seen);
    patch(state.fenced);
    for (Message& other : state.messages) patch(other.released);
  }
  const Habits& habits = *way.treatment.habits;
  const auto isRepeat = [&](const Message& earlier) { return earlier.value == message.value; };
  if (!habits.folds && !message.attached &&
      std::count_if(history.begin(), history.end(), isRepeat) > mostRepeats)
    lessonOn(way.treatment.kin).folds = true;
  state.messages.insert(next, message);
  if (habits.folds && !message.attached && way.behind == 0) state.fold(message.address);
  return true;
}

void Machine::noteValue(const State& state, const Way& way, Value value) {
  if (std::ranges::binary_search(way.treatment.habits->values, value)) return;
  Habits& lesson = lessonOn(way.treatment.kin);
  // A pointer would mean another object in another state.
  if (state.memory.target(value) != nullptr) {
    lesson.timing = Timing::History;
  } else if (const auto place = std::ranges::lower_bound(lesson.values, value);
             place == lesson.values.end() || *place != value) {
    lesson.values.insert(place, value);
  }
}

/// Lets all go on who wait at `signal`, before a barrier can start its next phase.
void Machine::wakeSleepers(State& state, Address signal) {
  for (std::size_t who = 0; who < state.strands.size(); ++who) {
    const LocalState& at = *state.strands[who].at;
    if (!at.instruction->meets || at.instruction->operation == Operator::Add || at.action.address != signal)
      continue;
    list(state, who, waking_);
    take(state, who, waking_.front());
    state.strands[who].woken = true;
  }
}

}  // namespace fencepost::states
