#include "explorer/termination/interleavings.hpp"

#include <array>
#include <bit>

namespace fencepost::termination {
namespace {

using Bytes = std::array<std::uint8_t, sizeof(WideValue)>;

Bytes bytesOf(Value value, unsigned width) {
  return std::bit_cast<Bytes>(width > sizeof(Value) ? WideValues::unpack(value) : WideValue{value, 0});
}

Byte byteAt(Address address, unsigned distance) {
  return address.isGhost() ? Byte(address, distance) : Byte(address + distance, 0);
}

}  // namespace

Fingerprint Configuration::key() const {
  Fingerprint print;
  for (const Thread& thread : threads) print.add(thread.at->hashModuloAllocation + (thread.isAsleep ? 1 : 0));
  for (const auto& [byte, value] : changes) {
    print.add(byte.first.bits);
    print.add(Value{byte.second} << 8U | value);
  }
  return print;
}

Interleavings::Interleavings(const Program& program, const Execution& execution,
                             states::LocalStateCache& steps, bool delays)
    : program_(program), steps_(steps), delays_(delays) {
  // Where locations overlap, their writes are ordered, and were added in that order.
  for (const EventId id : execution.events.ids()) {
    const Event& event = execution.events[id];
    if (!event.thread || !event.writes()) continue;
    const Location& location = execution.locations[event.location];
    if (location.mo.back() != id) continue;
    const Bytes bytes = bytesOf(event.written, location.width);
    for (unsigned i = 0; i < location.width; ++i) memory_[byteAt(location.address, i)] = bytes.at(i);
  }
}

std::uint8_t Interleavings::original(const Byte& byte) const {
  const auto found = memory_.find(byte);
  return found != memory_.end() ? found->second
                                : static_cast<std::uint8_t>(program_.initialValue(byte.first, 1));
}

Value Interleavings::read(const Configuration& state, Address address, unsigned width) const {
  Bytes bytes{};
  for (unsigned i = 0; i < width; ++i) {
    const auto changed = state.changes.find(byteAt(address, i));
    bytes.at(i) = changed != state.changes.end() ? changed->second : original(byteAt(address, i));
  }
  const auto halves = std::bit_cast<WideValue>(bytes);
  return width > sizeof(Value) ? WideValues::pack(halves)
                               : wrap(halves[0], {.bits = static_cast<std::uint8_t>(8 * width)});
}

void Interleavings::write(Configuration& state, Address address, unsigned width, Value value) const {
  const Bytes bytes = bytesOf(value, width);
  for (unsigned i = 0; i < width; ++i) {
    const Byte byte = byteAt(address, i);
    bytes.at(i) == original(byte) ? void(state.changes.erase(byte)) : void(state.changes[byte] = bytes.at(i));
  }
}

void Interleavings::take(Move& move, const Reply& reply) {
  const states::LocalState& from = *move.to.threads[move.thread].at;
  const Action& action = from.action;
  const states::LocalStep& step = steps_.step(from, reply);
  if (action.accesses() && action.kind != ActionKind::Read && reply.succeeded)
    write(move.to, action.address, action.width, step.written);
  if (action.kind == ActionKind::Free) {
    auto& changes = move.to.changes;
    changes.erase(
        changes.lower_bound({action.address, 0}),
        std::find_if(changes.lower_bound({action.address, 0}), changes.end(),
                     [&](const auto& change) { return change.first.first.base() != action.address; }));
  }
  const bool sleeps =
      from.instruction->sleeps() && step.to->instruction == from.instruction && !step.usersRepeat;
  move.to.threads[move.thread] = {step.to, sleeps};
  if (action.kind == ActionKind::Fork) move.to.threads.push_back({steps_.start(&from).to});
  if (step.usersRepeat) move.repeats = step.usersRepeat;
  move.usesTime = move.usesTime || from.instruction->opcode == Opcode::Delay ||
                  from.instruction->opcode == Opcode::TimedWait;
}

void Interleavings::takeAccess(Move& move) {
  const Action& action = move.to.threads[move.thread].at->action;
  if (!action.reads()) return take(move, {});
  const Value value = read(move.to, action.address, action.width);
  take(move,
       {.value = value, .succeeded = action.kind != ActionKind::CompareExchange || value == action.expected});
}

/// No other thread can tell when a plain access is made, unless it races. So those that follow go with the
/// move.
void Interleavings::finish(Move move, std::vector<Move>& moves) {
  for (unsigned steps = 0; steps < limits::events && !move.repeats && program_.acceptedRaces.empty();
       ++steps) {
    const Action& next = move.to.threads[move.thread].at->action;
    if (next.accesses() ? next.order != Order::Plain
                        : next.kind != ActionKind::Allocate && next.kind != ActionKind::Free)
      break;
    takeAccess(move);
  }
  moves.push_back(std::move(move));
}

void Interleavings::addNotifications(const Move& move, std::vector<Move>& moves) {
  const states::LocalState& at = *move.to.threads[move.thread].at;
  const bool wakesOne = at.instruction->variant == Variant::NotifyOne;
  Move all = move;
  take(all, {});
  const std::size_t before = moves.size();
  for (std::size_t other = 0; other < move.to.threads.size(); ++other) {
    Configuration::Thread& sleeper = all.to.threads[other];
    if (!sleeper.isAsleep || sleeper.at->action.address != at.action.address) continue;
    sleeper.isAsleep = false;
    if (wakesOne) finish(all, moves);
    sleeper.isAsleep = wakesOne;
  }
  if (moves.size() == before) finish(std::move(all), moves);
}

void Interleavings::addMoves(const Configuration& from, std::size_t thread, std::vector<Move>& moves) {
  const states::LocalState& at = *from.threads[thread].at;
  const Action& action = at.action;
  if (action.stops() || from.threads[thread].isAsleep ||
      (action.kind == ActionKind::Lock && read(from, action.address, action.width) != 0))
    return;
  Move move{.to = from, .thread = thread};
  switch (action.kind) {
    case ActionKind::Notify: return addNotifications(move, moves);
    case ActionKind::Choose: {
      const bool isDelay = at.instruction->opcode == Opcode::Delay;
      hasMetDelay_ = hasMetDelay_ || isDelay;
      for (Value value = 0; value < (isDelay && !delays_ ? 1 : action.count); ++value) {
        if (at.instruction->isSpurious(value)) continue;
        Move chosen = move;
        take(chosen, {.value = value});
        finish(std::move(chosen), moves);
      }
      return;
    }
    case ActionKind::Join: {
      const auto other = std::ranges::find_if(from.threads, [&](const Configuration::Thread& each) {
        return each.at->thread.name == action.thread;
      });
      if (other == from.threads.end() || other->at->action.kind != ActionKind::End) return;
      take(move, {.value = other->at->action.value, .children = other->at->action.count});
      break;
    }
    default: takeAccess(move);
  }
  finish(std::move(move), moves);
}

}  // namespace fencepost::termination
