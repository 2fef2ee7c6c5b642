#pragma once

#include "core-lang/thread/interpreter.hpp"

namespace fencepost::test {

/// A thread at its next action, under the plain meaning.
class PlainThread {
 public:
  /// `fork` is null for the main thread.
  PlainThread(const Program& program, const Action* fork) : program_(&program) {
    interpreter().start(state, fork == nullptr ? interpreter().rootFork(0) : *fork);
    run();
  }

  Value written(Value read) const {
    Concrete numbers;
    return interpreter().written(state, action, read, numbers);
  }

  void resume(const Reply& reply) {
    Concrete numbers;
    Observations ignored;
    interpreter().complete(state, ignored, action, reply, numbers);
    run();
  }

  const Instruction& instruction() const { return program_->code[action.instruction]; }
  std::uint32_t line() const { return program_->code[action.origin].position.line; }

  ThreadState state;
  Action action;
  unsigned iterations = 0;  ///< How often it has come back to the head of a loop, after waiting for a reply.

 private:
  PlainInterpreter<Concrete> interpreter() const {
    static const Assumptions none;
    return {*program_, none};
  }

  void run() {
    Concrete numbers;
    Observations ignored;
    action = {};
    bool repeats = false;
    Stepper<Concrete> stepper = interpreter().stepper(state, ignored, numbers, action);
    stepper.runToAction([&](const Instruction& in) {
      repeats = repeats || in.opcode == Opcode::RepeatLoop;
      // A delay before each reading would make every timed loop infinite.
      return in.variant == Variant::Untested ? stepper.define(in, 0) : stepper.execute(in);
    });
    iterations += repeats ? 1 : 0;
  }

  const Program* program_;
};

}  // namespace fencepost::test
