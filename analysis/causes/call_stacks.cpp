#include "analysis/causes/call_stacks.hpp"

#include "reductions/interpreter.hpp"

namespace fencepost {
namespace {

class Replay {
 public:
  struct Snapshot {
    Thread thread;
    Action action;
  };

  Replay(const Program& program, const Execution& execution, const ThreadSettings& settings)
      : execution_(execution), interpreter_(program, settings), ends_(execution.threads.size()) {}

  /// Just before `last`, or else after all its events. Nothing if the thread goes another way this time.
  std::optional<Snapshot> run(ThreadId thread, EventId last) {
    Snapshot now;
    for (const EventId id : execution_.eventsOf(thread)) {
      const Event& event = execution_.events[id];
      if (event.kind == EventKind::Start) {
        const std::optional<Snapshot> parent = event.source
                                                   ? run(execution_.events[event.source].thread, event.source)
                                                   : Snapshot{{}, interpreter_.rootFork(thread.get())};
        if (!parent) return std::nullopt;
        now.action = interpreter_.start(now.thread, parent->action);
        continue;
      }
      if (now.action.kind == ActionKind::Spin) now.action = interpreter_.resume(now.thread, now.action, {});
      if (id == last || event.kind == EventKind::End) break;
      if (now.action.instruction != event.instruction || now.action.stops()) return std::nullopt;
      now.action = interpreter_.resume(now.thread, now.action, replyTo(event, now.action));
    }
    return now;
  }

 private:
  Reply replyTo(const Event& event, const Action& action) {
    if (event.kind == EventKind::Join) {
      const ThreadId joined = execution_.events[event.source].thread;
      if (!ends_[joined]) {
        const Action end = run(joined, {}).value_or(Snapshot{}).action;
        ends_[joined] = Reply{.value = end.value, .children = end.count};
      }
      return ends_[joined].value_or(Reply{});
    }
    if (!event.reads()) return {.value = event.kind == EventKind::Choice ? event.read : 0};
    return {.value = event.read,
            .succeeded = event.writes() || action.kind == ActionKind::Read,
            .uninitialised = event.copies && execution_.events[event.source].uninitialised};
  }

  const Execution& execution_;
  Interpreter interpreter_;
  Table<ThreadId, std::optional<Reply>> ends_;
};

/// The instruction of `site`, and then the calls that lead to it.
std::vector<InstructionId> callsTo(const Program& program, const SearchOptions& search,
                                   const Execution& execution, const Fault::Site& site) {
  const InstructionId own =
      site.event ? execution.events[site.event].instruction : execution.threads[site.thread].last.instruction;
  // The search may have been one that counts.
  for (const Reductions reductions : {search.reductions, search.reductions & Reductions::counting()}) {
    std::optional<Replay::Snapshot> snapshot;
    try {
      snapshot = Replay(program, execution, {limits::events, reductions, &search.assumptions})
                     .run(site.thread, site.event);
    } catch (const Refinement&) {
      continue;
    }
    if (!snapshot || snapshot->action.instruction != own || snapshot->action.origin != site.origin) continue;
    // An uncaught exception is reported where it was thrown, and those calls have been left.
    if (snapshot->action.kind == ActionKind::Fail &&
        snapshot->action.errorKind == ErrorKind::UncaughtException)
      break;
    std::vector<InstructionId> calls;
    for (const Caller& caller : snapshot->thread.callers) calls.push_back(caller.call);
    calls.push_back(own);
    return {calls.rbegin(), calls.rend()};
  }
  return {site.origin};
}

}  // namespace

std::vector<Frame> callStackOf(const Program& program, const SearchOptions& search,
                               const Execution& execution, const Fault::Site& site) {
  std::vector<Frame> stack;
  if (program.frames.empty() || !site.origin) return stack;
  for (const InstructionId call : callsTo(program, search, execution, site)) {
    for (FrameId id = program.code[call].frame; id; id = program.frames[id].caller)
      stack.push_back(program.frames[id]);
  }
  return stack;
}

}  // namespace fencepost
