#include "explorer/termination/replay.hpp"

#include "reductions/interpreter.hpp"

namespace fencepost::termination {
namespace {

class Replay {
 public:
  Replay(const Program& program, const ThreadSettings& settings, const Execution& execution)
      : execution_(execution),
        roots_(program.roots.size()),
        interpreter_(program, settings),
        threads_(execution.threads.size()) {
    for (const ThreadId id : execution.threads.ids()) threads_[id].events = execution.eventsOf(id);
  }

  std::optional<Table<ThreadId, StoppedThread>> run() {
    for (std::uint32_t root = 0; root < roots_; ++root) start(interpreter_.rootFork(root));
    for (bool hasMoved = true; std::exchange(hasMoved, false);) {
      for (Running& thread : threads_) {
        while (advance(thread)) hasMoved = true;
      }
    }
    Table<ThreadId, StoppedThread> states;
    for (Running& thread : threads_) {
      if (thread.next != thread.events.size()) return std::nullopt;
      states.add({std::move(thread.state), thread.action});
    }
    return states;
  }

 private:
  struct Running {
    std::vector<EventId> events;
    std::size_t next = 0;  ///< 0 until it has started.
    Thread state;
    Action action;
  };

  void start(const Action& fork) {
    Running& child = threads_[execution_.threadNamed(fork.thread).value_or(ThreadId(0))];
    child.action = interpreter_.start(child.state, fork);
    child.next = 1;
  }

  bool advance(Running& thread) {
    if (thread.next == 0 || thread.next == thread.events.size()) return false;
    const Event& event = execution_.events[thread.events[thread.next]];
    if (thread.action.kind == ActionKind::Spin) {
      thread.action = interpreter_.resume(thread.state, thread.action, {});
      return thread.action.kind != ActionKind::Spin || thread.action.count != 0;
    }
    if (event.instruction != thread.action.instruction) return false;
    if (thread.action.stops()) {
      thread.next += event.kind == EventKind::End ? 1 : 0;
      return false;
    }
    Reply reply{.value = event.read};
    if (event.reads()) {
      reply.succeeded = event.writes() || thread.action.kind == ActionKind::Read;
      reply.uninitialised = thread.action.copies && execution_.events[event.source].uninitialised;
    } else if (event.kind == EventKind::Join) {
      const Action& end = threads_[execution_.events[event.source].thread].action;
      if (threads_[execution_.events[event.source].thread].next == 0 || end.kind != ActionKind::End)
        return false;
      reply = {.value = end.value, .children = end.count};
    } else if (event.kind == EventKind::Fork) {
      start(thread.action);
    }
    thread.action = interpreter_.resume(thread.state, thread.action, reply);
    ++thread.next;
    return true;
  }

  const Execution& execution_;
  std::size_t roots_;
  Interpreter interpreter_;
  Table<ThreadId, Running> threads_;
};

}  // namespace

std::optional<Table<ThreadId, StoppedThread>> finalThreadStates(const Program& program,
                                                                const ThreadSettings& settings,
                                                                const Execution& execution) {
  return Replay(program, settings, execution).run();
}

}  // namespace fencepost::termination
