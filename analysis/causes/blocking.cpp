#include "analysis/causes/blocking.hpp"

#include <fmt/format.h>

#include "analysis/causes/deciding_events.hpp"
#include "core-lang/display/event_order.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/display/standing.hpp"
#include "core-lang/execution/waiter_sets.hpp"

namespace fencepost {
namespace {

/// One sleep that never ends.
class Sleep {
 public:
  Sleep(const Program& program, AnnotatedExecution& annotated, EventId start)
      : program_(program),
        annotated_(annotated),
        execution_(annotated.execution),
        start_(start),
        set_(execution_.events[start].location) {
    constexpr unsigned mostTests = 4;
    const std::vector<EventId> own = execution_.eventsOf(threadOf(start));
    unsigned tests = 0;
    for (auto id = std::find(own.rbegin(), own.rend(), start) + 1;
         id != own.rend() && tests < mostTests && !change_; ++id) {
      if (startsSleep(program, execution_.events[*id])) break;
      if (!isTest(*id)) continue;
      const Event& read = execution_.events[*id];
      const EventId last = execution_.locations[read.location].mo.back();
      // Under a mutex, the change comes from the test, and is still one that the test has not seen.
      if (last != read.source && threadOf(last) != read.thread) change_ = last;
      if (tests++ == 0 || change_) test_ = *id;
    }
  }

  /// A notification has chosen another waiter.
  std::string passedOver() {
    const std::vector<EventId>& mo = execution_.locations[set_].mo;
    const auto own = std::ranges::find(mo, start_);
    for (auto id = mo.end() - 1; id != own; --id) {
      const std::vector<EventId> woken = sleepsEndedBy(program_, execution_, *id);
      if (woken.empty() || threadOf(woken.front()) == threadOf(*id)) continue;
      // It may have been meant for the other, unless this one's condition has changed by then.
      if (test_ && !(change_ && execution_.causesOf(*id)[change_])) continue;
      show({test_, change_, start_, woken.front(), *id});
      const bool isOlder = std::ranges::find(mo, woken.front()) > own;
      return fmt::format(
          "{} wakes one waiter on {}, and chooses {} over {}{}; wake all, or give each condition an object "
          "of its own",
          line(*id), objectName(), name(woken.front()), name(start_),
          !isOlder ? ", as it may"
          : isFutex()
              ? ", which has slept longer, as futex(2) allows, though Linux avoids it at equal priority"
              : ", which has slept longer, as the standard allows");
    }
    return "";
  }

  /// The notification came between the test and the sleep, or there is no test.
  std::string lostWakeUp() {
    EventId notification;
    for (const EventId id : execution_.events.ids()) {
      const Event& event = execution_.events[id];
      if (event.location == set_ && findsNoWaiter(program_, event) && event.thread != threadOf(start_) &&
          (!test_ || (change_ && execution_.causesOf(id)[change_])))
        notification = id;
    }
    if (!notification) return "";
    show({test_, change_, notification, start_});
    annotated_.weakLinks.push_back({notification, Edge::Rb, start_});
    const std::string lost = fmt::format("{} notifies {} while nobody waits, and only then does {} sleep",
                                         line(notification), objectName(), name(start_));
    if (!test_)
      return "a lost wake-up: " + lost +
             "; wait in a loop on a condition that the notifier sets under the mutex";
    annotated_.weakLinks.push_back({test_, Edge::Rb, change_});
    return fmt::format(
        "a lost wake-up: {} tests {} at {}, {} changes it, {}; {}", name(start_), testedName(), line(test_),
        line(change_), lost,
        isFutex() ? "change the futex's own word before the wake"
                  : fmt::format("hold the mutex both to change {0} and from the test of {0} to the wait",
                                testedName()));
  }

  std::string unchanged() {
    if (!test_ || change_) return "";
    return fmt::format("{} tests {} at {} and sleeps on {}, and no thread changes {} after that",
                       name(start_), testedName(), line(test_), objectName(), testedName());
  }

  std::string unannounced() {
    if (!change_) return "";
    EventId early;
    for (const EventId id : execution_.events.ids()) {
      const Event& event = execution_.events[id];
      if (event.location != set_ || !event.thread || startsSleep(program_, event)) continue;
      if (execution_.causesOf(id)[change_]) return "";
      if (event.thread == threadOf(change_) && (event.writes() || findsNoWaiter(program_, event))) early = id;
    }
    show({test_, start_, early, change_});
    annotated_.weakLinks.push_back({test_, Edge::Rb, change_});
    return fmt::format(
        "{} changes {} after {} has tested it at {}, and nothing notifies {} after that change",
        line(change_), testedName(), name(start_), line(test_), objectName());
  }

  void showAlone() { show({test_, start_}); }

 private:
  ThreadId threadOf(EventId id) const { return execution_.events[id].thread; }
  std::string name(EventId id) const { return threadName(program_, threadOf(id)); }
  std::string line(EventId id) const { return lineName(program_, execution_.events[id]); }
  std::string objectName() const { return waitedObjectName(program_, execution_, set_); }
  std::string testedName() const {
    return locationName(program_, execution_, execution_.events[test_].location);
  }

  /// A read that the thread branches on. The library's own, such as that of `empty()`, counts if the variable
  /// is shared.
  bool isTest(EventId id) const {
    const Event& read = execution_.events[id];
    if (!read.reads() || program_.code[read.instruction].modelled ||
        program_.code[read.instruction].isMutexAccess() || !isTested(program_, read.instruction))
      return false;
    const auto isOthers = [&](const Event& each) {
      return each.location == read.location && each.thread && each.thread != read.thread;
    };
    return isUsersRead(program_, read) || std::ranges::any_of(execution_.events, isOthers);
  }

  /// The word of a futex is the user's own atomic, which is read at the address of the set.
  bool isFutex() const {
    return std::ranges::any_of(execution_.events, [&](const Event& event) {
      return event.reads() && !event.isPlain() &&
             execution_.locations[event.location].address == execution_.locations[set_].address.bare();
    });
  }

  void show(std::initializer_list<EventId> events) {
    std::ranges::copy_if(events, std::back_inserter(annotated_.slice),
                         [](EventId id) { return static_cast<bool>(id); });
  }

  const Program& program_;
  AnnotatedExecution& annotated_;
  const Execution& execution_;
  EventId start_;
  LocationId set_;
  EventId test_;    ///< One of the thread's last reads before it sleeps, which it branches on.
  EventId change_;  ///< Another thread's last write, which that read has not seen.
};

/// The last time-out that took a notification from another waiter.
std::string consumedNotification(const Program& program, AnnotatedExecution& annotated) {
  const Execution& execution = annotated.execution;
  EventId last;
  for (const EventId id : execution.events.ids()) {
    if (execution.events[id].kind == EventKind::Choice &&
        eventText(program, execution, id).starts_with("time-out that consumes"))
      last = id;
  }
  if (!last) return "";
  annotated.slice.push_back(last);
  return lineName(program, execution.events[last]) +
         " times out and consumes a notification, as POSIX allows; test the predicate after a time-out too";
}

}  // namespace

void explainEndlessSleep(const Program& program, Diagnosis& diagnosis) {
  AnnotatedExecution& annotated = diagnosis.annotated;
  const Fault& fault = annotated.faults.front();
  if (fault.errorKind != ErrorKind::Deadlock && fault.errorKind != ErrorKind::Hang) return;
  std::vector<Sleep> sleeps;
  for (const Fault::Site& site : fault.sites) {
    if (const EventId start = unendedSleepOf(program, annotated.execution, site.thread))
      sleeps.emplace_back(program, annotated, start).showAlone();
  }
  if (fault.errorKind == ErrorKind::Deadlock) diagnosis.cause = consumedNotification(program, annotated);
  for (const auto explain :
       {&Sleep::lostWakeUp, &Sleep::passedOver, &Sleep::unannounced, &Sleep::unchanged}) {
    for (Sleep& sleep : sleeps) {
      if (diagnosis.cause.empty()) diagnosis.cause = (sleep.*explain)();
    }
  }
}

void explainEndlessAtomicWait(const Program& program, Diagnosis& diagnosis) {
  AnnotatedExecution& annotated = diagnosis.annotated;
  const Execution& execution = annotated.execution;
  for (const Fault::Site& site : annotated.faults.front().sites) {
    if (!site.event || !program.code[execution.events[site.event].instruction].sleeps()) continue;
    const Event& read = execution.events[site.event];
    const Location& location = execution.locations[read.location];
    const Event& change = execution.events[location.mo.back()];
    if (change.written == read.read) continue;
    EventId notification;
    bool follows = false;
    for (const EventId id : execution.events.ids()) {
      if (follows || execution.events[id].kind != EventKind::Notify ||
          execution.events[id].object != location.address)
        continue;
      notification = id;
      follows = execution.causesOf(id)[location.mo.back()];
    }
    annotated.slice.push_back(location.mo.back());
    if (notification) annotated.slice.push_back(notification);
    annotated.weakLinks.push_back({site.event, Edge::Rb, location.mo.back()});
    diagnosis.cause = fmt::format("{} changes {} while {} waits on it at {}, and ", lineName(program, change),
                                  locationName(program, execution, read.location),
                                  threadName(program, read.thread), lineName(program, read));
    diagnosis.cause +=
        follows ? fmt::format(
                      "the notification at {} need not reach it; notify all, and after the change in "
                      "happens-before",
                      lineName(program, execution.events[notification]))
        : notification
            ? fmt::format("the notification at {} does not come after that change; notify after it",
                          lineName(program, execution.events[notification]))
            : "nothing notifies it; call notify_one or notify_all after the change";
    return;
  }
}

void explainStuckHolder(const Program& program, Diagnosis& diagnosis) {
  AnnotatedExecution& annotated = diagnosis.annotated;
  const Execution& execution = annotated.execution;
  const Fault& fault = annotated.faults.front();
  if (fault.errorKind != ErrorKind::Deadlock && fault.errorKind != ErrorKind::Hang) return;
  for (const Fault::Site& site : fault.sites) {
    const Standing standing = standingOf(program, execution, site.thread);
    if (!standing.lock) continue;
    const EventId sleep = unendedSleepOf(program, execution, standing.awaited);
    if (!sleep && execution.threads[standing.awaited].last.kind != ActionKind::End) continue;
    if (sleep) annotated.slice.push_back(sleep);
    diagnosis.cause = fmt::format("{} {}, which {} took at {} and ", threadName(program, site.thread),
                                  standing.text, threadName(program, standing.awaited),
                                  lineName(program, execution.events[standing.lock]));
    diagnosis.cause +=
        sleep ? fmt::format(
                    "still holds while it sleeps at {}; a wait gives up only its own mutex, and only once",
                    lineName(program, execution.events[sleep]))
              : "has ended without unlocking; unlock it on every path";
    return;
  }
}

void explainWaitCycle(const Program& program, Diagnosis& diagnosis) {
  const Execution& execution = diagnosis.annotated.execution;
  const Fault& fault = diagnosis.annotated.faults.front();
  if (fault.errorKind != ErrorKind::Deadlock && fault.errorKind != ErrorKind::Hang) return;
  for (const Fault::Site& site : fault.sites) {
    const std::vector<ThreadId> cycle = waitCycleFrom(program, execution, site.thread);
    if (cycle.empty()) continue;
    std::vector<std::string> clauses;
    bool hasJoin = false;
    for (const ThreadId thread : cycle) {
      const Standing standing = standingOf(program, execution, thread);
      hasJoin = hasJoin || !standing.lock;
      clauses.push_back(fmt::format(
          "{} {}{}", threadName(program, thread), standing.text,
          standing.lock ? fmt::format(", which {} holds", threadName(program, standing.awaited)) : ""));
    }
    diagnosis.cause = fmt::format(
        "{}; {}", fmt::join(clauses, ", and "),
        hasJoin ? "hold no mutex while joining a thread that needs it, and let no threads join each other"
        : cycle.size() == 1 ? "unlock it first, or use a recursive mutex"
                            : "take the mutexes in one order everywhere, or together with std::scoped_lock");
    return;
  }
}

}  // namespace fencepost
