#include "core-lang/execution/deadlocks.hpp"

#include <algorithm>

#include "core-lang/execution/notifications.hpp"

namespace fencepost {
namespace {

/// Could the read `id` of a spin see something new if it were tried again? The writes of spins are left out.
bool hasMissedWrite(const Execution& execution, EventId id, const std::set<EventId>& inSpins) {
  const Event& read = execution.events[id];
  if (read.spurious) return true;
  if (inSpins.contains(read.source) && execution.events[read.source].thread == read.thread) return false;
  const std::vector<EventId>& mo = execution.locations[read.location].mo;
  return execution.events[mo.back()].written != execution.events[read.source].written ||
         std::any_of(std::ranges::find(mo, read.source) + 1, mo.end(), [&](EventId later) {
           const Event& write = execution.events[later];
           return !inSpins.contains(later) &&
                  (write.kind != EventKind::Update || write.written != write.read);
         });
}

/// A mutex can also be unavailable because it was destroyed or overwritten.
bool isHeld(const Execution& execution, Address mutex) {
  const auto location = std::ranges::find(execution.locations, mutex, &Location::address);
  return location != execution.locations.end() && !execution.events[location->mo.back()].isPlain();
}

/// Is it a pthread that nobody has detached, or waits to join?
bool isUnattended(const Program& program, const Execution& execution, ThreadId thread) {
  const ThreadName name = execution.threads[thread].name;
  bool isPthread = false;
  for (const Event& event : execution.events) {
    if (event.kind == EventKind::Detach && event.object.bits == name.handle()) return false;
    if (event.kind == EventKind::Start && event.thread == thread && event.source)
      isPthread = program.code[execution.events[event.source].instruction].variant == Variant::PthreadFork;
  }
  return isPthread && std::ranges::none_of(execution.threads, [&](const ThreadRecord& other) {
           return other.last.kind == ActionKind::Join && other.last.thread == name;
         });
}

/// May the threads that are left go on for ever?
bool hasProcessEnded(const Program& program, const Execution& execution) {
  const Step& last = execution.threads[execution.threadNamed({}).value_or(ThreadId(0))].last;
  if (last.kind != ActionKind::End || last.ending != Ending::Harness)
    return last.kind == ActionKind::End && last.ending == Ending::Process;
  for (const ThreadId thread : execution.threads.ids()) {
    if (execution.threads[thread].last.kind != ActionKind::End && isUnattended(program, execution, thread))
      return false;
  }
  return true;
}

class HangFinder {
 public:
  HangFinder(const Program& program, const Execution& execution) : program_(program), execution_(execution) {}

  std::optional<Fault> find(const HappensBefore& hb) {
    for (const ThreadId thread : execution_.threads.ids()) {
      const Step& last = execution_.threads[thread].last;
      if (last.kind == ActionKind::End) continue;
      if (last.kind == ActionKind::Lock && !isHeld(execution_, last.address))
        return Fault{ErrorKind::Misuse, last.address, last.width, {{thread, last.origin, {}}}};
      fault_.sites.push_back({thread, last.origin, {}});
      if (last.kind == ActionKind::Cut && last.limit == Limit::Unroll && !program_.asksForCounts()) {
        suspect();
      } else if (last.stops() && (last.kind != ActionKind::Spin || !addSpin(thread, last))) {
        return std::nullopt;
      }
    }
    if (fault_.sites.empty() || hasProcessEnded(program_, execution_) ||
        !mayAllSleep(program_, execution_, hb, sleepers_))
      return std::nullopt;
    return fault_;
  }

 private:
  void suspect() {
    fault_.errorKind = ErrorKind::Hang;
    fault_.isSuspected = true;
  }

  /// False if another execution has this spin with fairer choices or later writes.
  bool addSpin(ThreadId thread, const Step& last) {
    const Instruction& head = program_.code[last.instruction];
    // A loop in the model of a library call is how that call blocks.
    if (head.opcode != Opcode::RepeatLoop) suspect();
    if (head.opcode == Opcode::RepeatLoop && !program_.loops[head.loop()].finite)
      fault_.errorKind = ErrorKind::Hang;
    const std::vector<EventId> events = execution_.eventsOf(thread);
    for (const EventId id : std::span(events).last(last.count)) {
      const Event& event = execution_.events[id];
      const Instruction& in = program_.code[event.instruction];
      if (event.kind == EventKind::Choice) {
        if (in.isSpurious(event.read) || (in.opcode == Opcode::Delay && event.read == 0)) return false;
        suspect();
      }
      if (event.kind == EventKind::Notify) sleepers_.endlessNotifications.push_back(id);
      if (in.isClockAccess()) continue;
      // Another thread might get out through a value that this one writes and takes back.
      if (event.writes() && !event.isPlain() && (!event.reads() || event.written != event.read)) suspect();
      if (!event.reads()) continue;
      if (in.sleeps()) {
        sleepers_.reads.push_back(id);
      } else if (hasMissedWrite(execution_, id, inSpins_)) {
        return false;
      }
      Fault::Site& site = fault_.sites.back();
      if (!(in.isMutexAccess() && event.writes()) && (!in.internal || !site.event))
        site = {thread, event.origin, in.internal && !in.label ? EventId{} : id};
    }
    return true;
  }

  const Program& program_;
  const Execution& execution_;
  std::set<EventId> inSpins_ = execution_.eventsInSpins();
  Fault fault_{.errorKind = ErrorKind::Deadlock};
  Sleepers sleepers_;
};

}  // namespace

std::optional<Fault> findDeadlockOrHang(const Program& program, const Execution& execution,
                                        const HappensBefore& hb) {
  return execution.allThreadsEnded() ? std::nullopt : HangFinder(program, execution).find(hb);
}

bool leavesThreadsBehind(const Program& program, const Execution& execution) {
  return hasProcessEnded(program, execution) &&
         std::ranges::all_of(execution.threads, [](const ThreadRecord& thread) {
           return !thread.last.stops() || thread.last.kind == ActionKind::End ||
                  thread.last.kind == ActionKind::Spin;
         });
}

}  // namespace fencepost
