// The states of single threads, each kept once, and the steps between them. The plain interpreter runs a step
// once, and it is then looked up.
//
// Invariant: a `LocalState` is a whole `ThreadState`, stopped at an action, in which only what can never be
// read has been cleared. That is the dead registers (the reduction `dead-registers`), the counters that only
// choose among ways to do nothing (`back-off`), and all that a stopped thread no longer needs. So threads
// with equal local states have equal futures. A loop needs no rule here, since a spin is a cycle of states.
// Only a cycle that makes no action at all stops its thread, with a `Spin`.
//
// `private-clocks`. A clock that only grows would keep states from repeating. So each thread has its own,
// which goes back whenever a loop of the user's comes round. That is for readings that the user does not
// test. The library's own tests then find a deadline passed after a time-out of that call, and else not. Both
// were possible before, so it only adds executions.
#pragma once

#include <mutex>
#include <unordered_map>

#include "base/hash.hpp"
#include "core-lang/thread/interpreter.hpp"
#include "explorer/states/live_registers.hpp"
#include "explorer/states/pointer_tracking.hpp"
#include "reductions/thread_settings.hpp"

namespace fencepost::states {

/// Could `value` point into an allocated object, with or without a tag? Small negative numbers do not.
inline bool mayPoint(Value value) {
  const Address address = Address{value}.bare();
  return address.isAllocated() && address.owner() != Owner{0xFF};
}

struct LocalState {
  Action action;
  const Instruction* instruction = nullptr;
  Value exactHash = 0;
  /// Without the numbers of its next objects and the places for reports. Equal after a spin.
  Value hashModuloAllocation = 0;
  /// Also without its name and the values of `pointers`. Equal for threads that may be symmetric.
  Value hashModuloSymmetry = 0;
  std::vector<Value> pointers;   ///< The words in it that may point to an allocated object, in a fixed order.
  bool isBlindAddition = false;  ///< It adds to an atomic, and does not use what it reads.
  Value barrierSize = 0;         ///< How many must come to the barrier that it arrives at, or else 0.
  BasicThreadState<Value> thread;
  Value clock = 0;
};

struct LocalStep {
  const LocalState* from = nullptr;
  Reply reply;
  const LocalState* to = nullptr;
  Value written = 0;
  PointerTracking::SymmetryBreakers seen;
  Observations observations;
  InstructionId usersRepeat;  ///< The last `RepeatLoop` that it passes, of a loop of the user's.
  bool advancesClock = false;
  bool libraryReadsClock = false;  ///< The C++ library has read a private clock.
};

/// Any thread may use it.
class LocalStateCache {
 public:
  /// Private clocks start at `now`.
  LocalStateCache(const Program& program, const ThreadSettings& settings, Value now = 0)
      : program_(program),
        now_(now),
        reductions_(settings.reductions),
        interpreter_(program, *settings.assumptions),
        liveRegisters_(program) {}

  /// To the first state of the main thread, or of the thread that `fork` makes.
  const LocalStep& start(const LocalState* fork);
  const LocalStep& step(const LocalState& from, const Reply& reply);
  /// Takes in a thread that has come to `action` elsewhere. If a reduction has stopped it there, it goes on.
  const LocalState& adopt(BasicThreadState<Value> thread, const Action& action);
  std::size_t bytes() const { return bytes_; }

  /// One worker's recent steps, which it can take without a lock.
  class Cache {
   public:
    explicit Cache(LocalStateCache& shared) : shared_(shared) {}
    const LocalStep& start(const LocalState* fork) { return shared_.start(fork); }
    const LocalStep& step(const LocalState& from, const Reply& reply = {});

   private:
    static constexpr unsigned bits = 15;
    LocalStateCache& shared_;
    std::vector<const LocalStep*> slots_ = std::vector<const LocalStep*>(std::size_t{1} << bits);
  };

 private:
  void finish(LocalStep& step, BasicThreadState<Value>& thread);
  void noteLoopHead(LocalStep& step, Stepper<PointerTracking>& stepper, const Instruction& in);
  bool accessClock(LocalStep& step, Stepper<PointerTracking>& stepper, const Instruction& in);
  void clearWhatIsDead(BasicThreadState<Value>& thread, const Action& action);
  const LocalState& intern(BasicThreadState<Value>& thread, const Action& action);

  const Program& program_;
  Value now_;
  Value clock_ = 0;  ///< Of the thread that is being run.
  Reductions reductions_;
  PlainInterpreter<PointerTracking> interpreter_;
  std::mutex mutex_;
  PointerTracking domain_;
  LiveRegisters liveRegisters_;
  std::unordered_map<Fingerprint, LocalState, Fingerprint::Hash> states_;
  std::unordered_map<Fingerprint, LocalStep, Fingerprint::Hash> steps_;
  std::size_t bytes_ = 0;
  std::uint64_t instructions_ = 0;
};

}  // namespace fencepost::states
