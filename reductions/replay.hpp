// Runs the threads of an execution again, to learn their states.
#pragma once

#include "core-lang/execution/execution.hpp"
#include "reductions/interpreter.hpp"

namespace fencepost {

class Replay {
 public:
  struct Stop {
    Thread thread;
    Action action;
  };

  /// `settings` should be those that the execution was made under.
  Replay(const Program& program, const Execution& execution, const ThreadSettings& settings)
      : execution_(execution), interpreter_(program, settings), ends_(execution.threads.size()) {}

  /// Just before `last`, or else after all its events. Nothing if the thread goes another way this time. May
  /// throw a `Refinement`.
  std::optional<Stop> run(ThreadId thread, EventId last = {});

 private:
  Reply replyTo(const Event& event, const Action& action);

  const Execution& execution_;
  Interpreter interpreter_;
  Table<ThreadId, std::optional<Reply>> ends_;
};

}  // namespace fencepost
