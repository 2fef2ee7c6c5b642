#include "reductions/replay.hpp"

namespace fencepost {

std::optional<Replay::Stop> Replay::run(ThreadId thread, EventId last) {
  Stop now;
  for (const EventId id : execution_.eventsOf(thread)) {
    const Event& event = execution_.events[id];
    if (event.kind == EventKind::Start) {
      const std::optional<Stop> parent = event.source
                                             ? run(execution_.events[event.source].thread, event.source)
                                             : Stop{{}, interpreter_.rootFork(thread.get())};
      if (!parent) return std::nullopt;
      now.action = interpreter_.start(now.thread, parent->action);
      continue;
    }
    if (now.action.kind == ActionKind::Spin) now.action = interpreter_.resume(now.thread, now.action, {});
    if (id == last || event.kind == EventKind::End) break;
    if (now.action.instruction != event.instruction || now.action.stops()) return std::nullopt;
    if (event.kind == EventKind::Choice && event.read >= now.action.count) return std::nullopt;
    now.action = interpreter_.resume(now.thread, now.action, replyTo(event, now.action));
  }
  return now;
}

Reply Replay::replyTo(const Event& event, const Action& action) {
  if (event.kind == EventKind::Join) {
    const ThreadId joined = execution_.events[event.source].thread;
    if (!ends_[joined]) {
      const Action end = run(joined).value_or(Stop{}).action;
      ends_[joined] = Reply{.value = end.value, .children = end.count};
    }
    return ends_[joined].value_or(Reply{});
  }
  if (!event.reads()) return {.value = event.kind == EventKind::Choice ? event.read : 0};
  return {.value = event.read,
          .succeeded = event.writes() || action.kind == ActionKind::Read,
          .uninitialised = execution_.events[event.source].uninitialised.seenBy(event.loads)};
}

}  // namespace fencepost
