#include "core-lang/execution/waiter_sets.hpp"

#include <algorithm>

namespace fencepost {
namespace {

Value bitsSetBy(const Event& update) {
  return update.kind == EventKind::Update ? update.written & ~update.read : 0;
}
Value bitsClearedBy(const Event& update) {
  return update.kind == EventKind::Update ? update.read & ~update.written : 0;
}

}  // namespace

bool isOnWaiterSet(const Program& program, const Event& event) {
  return event.location && event.instruction && program.code[event.instruction].variant == Variant::WaiterSet;
}

bool startsSleep(const Program& program, const Event& event) {
  return isOnWaiterSet(program, event) && bitsSetBy(event) != 0;
}

bool findsNoWaiter(const Program& program, const Event& event) {
  return isOnWaiterSet(program, event) && program.code[event.instruction].opcode == Opcode::Load &&
         event.read == 0;
}

std::vector<EventId> sleepsEndedBy(const Program& program, const Execution& execution, EventId id) {
  const Event& event = execution.events[id];
  std::vector<EventId> starts;
  if (!isOnWaiterSet(program, event)) return starts;
  Value left = bitsClearedBy(event);
  // Each update reads the one before it.
  for (EventId earlier = event.source; earlier && left != 0; earlier = execution.events[earlier].source) {
    const Value bits = bitsSetBy(execution.events[earlier]) & left;
    if (bits != 0) starts.insert(starts.begin(), earlier);
    left &= ~bits;
  }
  return starts;
}

EventId unendedSleepOf(const Program& program, const Execution& execution, ThreadId thread) {
  const std::vector<EventId> own = execution.eventsOf(thread);
  const auto last = std::find_if(own.rbegin(), own.rend(),
                                 [&](EventId id) { return startsSleep(program, execution.events[id]); });
  if (last == own.rend()) return {};
  const Event& start = execution.events[*last];
  const std::vector<EventId>& mo = execution.locations[start.location].mo;
  const auto ends = [&](EventId later) {
    return (bitsClearedBy(execution.events[later]) & bitsSetBy(start)) != 0;
  };
  return std::any_of(std::ranges::find(mo, *last), mo.end(), ends) ? EventId{} : *last;
}

}  // namespace fencepost
