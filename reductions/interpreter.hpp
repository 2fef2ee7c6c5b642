// The plain interpreter with the reductions of one thread layered above it, for the engines that keep no
// states.
//
// The layer sees each instruction before the stepper does, and each action before it is completed. It only
// stops the thread (`Spin`, `Cut`, `Discard`), narrows the choice of a wait, or repeats replies that the
// engine has given.
//
// `unnoticed-waits`. A timed wait that joins the waiters, and leaves before anyone wakes it, has a twin that
// never joins them. A `notify_one` that found it there woke another, and does so in the twin. So it is
// discarded.
#pragma once

#include "core-lang/thread/interpreter.hpp"
#include "reductions/thread_history.hpp"
#include "reductions/thread_settings.hpp"

namespace fencepost {

/// Everything about a thread. Copy it to return to it later.
template <class Domain>
struct BasicThread : BasicThreadState<typename Domain::Word> {
  Observations observations;
  ThreadHistory<Domain> history;
};

/// Its methods are those of `PlainInterpreter`. Completing a `Spin` starts another iteration.
template <class Domain>
class BasicInterpreter {
 public:
  using Word = typename Domain::Word;
  using Thread = BasicThread<Domain>;
  using Action = BasicAction<Word>;
  using Reply = BasicReply<Word>;

  BasicInterpreter(const Program& program, const ThreadSettings& settings);

  Action rootFork(std::uint32_t index) const { return plain_.rootFork(index); }
  void start(Thread& thread, const Action& fork) const;
  Action run(Thread& thread, Domain& domain) const;
  void complete(Thread& thread, const Action& action, const Reply& reply, Domain& domain) const;
  Word written(const Thread& thread, const Action& action, Word read, Domain& domain) const;

 private:
  PlainInterpreter<Domain> plain_;
  ThreadSettings settings_;
  bool hasTimedWaits_;
};

using Thread = BasicThread<Concrete>;

/// The interpreter over numbers, whose domain has no state.
class Interpreter {
 public:
  Interpreter(const Program& program, const ThreadSettings& settings) : basic_(program, settings) {}

  Action rootFork(std::uint32_t index) const { return basic_.rootFork(index); }

  Action start(Thread& thread, const Action& fork) const {
    Concrete domain;
    basic_.start(thread, fork);
    return basic_.run(thread, domain);
  }

  /// Carries out `action` and runs to the next one.
  Action resume(Thread& thread, const Action& action, const Reply& reply) const {
    Concrete domain;
    basic_.complete(thread, action, reply, domain);
    return basic_.run(thread, domain);
  }

  Value written(const Thread& thread, const Action& action, Value read) const {
    Concrete domain;
    return basic_.written(thread, action, read, domain);
  }

 private:
  BasicInterpreter<Concrete> basic_;
};

}  // namespace fencepost
