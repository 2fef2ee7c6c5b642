#include "core-lang/execution/deadlocks.hpp"

#include <algorithm>

#include "core-lang/execution/notifications.hpp"

namespace fencepost {
namespace {

/// Could the read `id` of a spin see something new if it were tried again?
bool mayChange(const Execution& execution, EventId id) {
  const Event& read = execution.events[id];
  const std::vector<EventId>& mo = execution.locations[read.location].mo;
  return read.spurious || std::any_of(std::ranges::find(mo, read.source) + 1, mo.end(), [&](EventId later) {
           const Event& write = execution.events[later];
           return write.kind != EventKind::Update || write.written != write.read;
         });
}

/// A mutex can also be unavailable because it was destroyed or overwritten.
bool isHeld(const Execution& execution, Address mutex) {
  const auto location = std::ranges::find(execution.locations, mutex, &Location::address);
  return location != execution.locations.end() && !execution.events[location->mo.back()].isPlain();
}

}  // namespace

std::optional<Fault> findDeadlockOrLivelock(const Program& program, const Execution& execution,
                                            const HappensBefore& hb) {
  Fault fault{.errorKind = ErrorKind::Deadlock};
  Sleepers sleepers;
  for (const ThreadId thread : execution.threads.ids()) {
    const Step& last = execution.threads[thread].last;
    if (last.kind == ActionKind::End) continue;
    Fault::Site site{thread, last.origin, {}};
    if (last.kind == ActionKind::Spin) {
      const bool polls = program.code[last.instruction].opcode == Opcode::Poll;
      const std::vector<EventId> events = execution.eventsOf(thread);
      for (const EventId id : std::span(events).last(last.count)) {
        const Event& event = execution.events[id];
        const Instruction& in = program.code[event.instruction];
        // The other alternative may lead out. Of a clock's two, only the jump ahead can.
        if (event.kind == EventKind::Choice && !(in.isClockAccess() && event.read != 0)) return std::nullopt;
        if (event.kind == EventKind::Notify) sleepers.endlessNotifications.push_back(id);
        if (!event.reads() || in.isClockAccess() || (in.isMutexAccess() && event.writes())) continue;
        if (in.sleeps()) {
          sleepers.reads.push_back(id);
        } else if (mayChange(execution, id)) {
          return std::nullopt;
        }
        if (!in.internal || !site.event)
          site = {thread, event.origin, in.internal && !in.label ? EventId{} : id};
      }
      // A loop in the model of a library call is how that call blocks.
      if (polls || !program.loops[program.code[last.instruction].loop()].finite)
        fault.errorKind = ErrorKind::Hang;
    } else if (last.stops()) {
      return std::nullopt;
    } else if (last.kind == ActionKind::Lock && !isHeld(execution, last.address)) {
      return Fault{ErrorKind::Misuse, last.address, last.width, {site}};
    }
    fault.sites.push_back(site);
  }
  if (fault.sites.empty() || !mayAllSleep(program, execution, hb, sleepers)) return std::nullopt;
  return fault;
}

}  // namespace fencepost
