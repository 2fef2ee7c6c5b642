// Hangs and livelocks, as questions about the graph of states that follow an execution.
//
// A hang is a state from which no fair schedule ends the program. Take one, and run each thread alone until
// it waits, spins or is cut. The engines find that execution, and suspect it. So it is enough to ask of their
// suspects whether any thread can still end: if one can, and the program still cannot, a later suspect shows
// that.
#pragma once

#include "core-lang/execution/execution.hpp"
#include "core-lang/thread/thread_state.hpp"
#include "reductions/thread_settings.hpp"

namespace fencepost::termination {

/// A thread, and its end if it has come to that.
struct StoppedThread {
  ThreadState state;
  Action action;
};

/// An execution, and where each of its threads stands.
struct Snapshot {
  const Execution& execution;
  Table<ThreadId, StoppedThread> threads;
};

enum class Answer : std::uint8_t {
  Loops,   ///< No thread can end, and a loop of the user's can go on for ever.
  Blocks,  ///< No thread can end, and all come to wait in library calls.
  GoesOn,
  Unknown,
};

constexpr bool isStuck(Answer answer) { return answer == Answer::Loops || answer == Answer::Blocks; }

/// It is `Unknown` after `mostStates` states.
Answer decideHang(const Program& program, const ThreadSettings& settings, const Snapshot& start,
                  std::size_t mostStates);
/// The same for an execution of an engine that keeps no states.
Answer decideHang(const Program& program, const ThreadSettings& settings, const Execution& execution,
                  std::size_t mostStates);

/// The loop of a livelock among the first few thousand states, if there is one. That is a cycle without
/// time-outs, in which each thread moves unless it never can.
InstructionId findLivelock(const Program& program, const ThreadSettings& settings, const Snapshot& start);

}  // namespace fencepost::termination
