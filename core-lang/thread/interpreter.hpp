// Runs one thread to its next action. It knows nothing of memory models.
//
// The domain says what a register holds: numbers (`Concrete` and `Merging`), or also terms over reads whose
// value is not known yet (`Terms`, for load buffering).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core-lang/ir/lockset_op.hpp"
#include "core-lang/ir/program.hpp"
#include "core-lang/thread/action.hpp"
#include "core-lang/thread/observations.hpp"

namespace fencepost {

struct Concrete {
  using Word = Value;
  static Word apply(Operator operation, NumberType type, Word left, Word right) {
    return compute(operation, type, left, right);
  }
  static std::optional<Value> known(Word word) { return word; }
};

struct HeldMutex {
  Address address;
  InstructionId origin;    ///< Of the lock.
  bool strict = false;     ///< It must be given back before its thread ends.
  bool exclusive = false;  ///< It was taken by `Lock` or `TryLock`, not only said to be held.
  Value weight = 0;  ///< What taking it added to the thread's changes, if giving it back takes that away.
};

/// How far an allocation or a free has come, if it takes several events. See run_objects.hpp.
enum class ObjectStage : std::uint8_t { Start, HandOver, Chosen, Refused };

/// See run_timeouts.hpp.
struct LastTimedWait {
  InstructionId site;
  TimedOutcome outcome = TimedOutcome::Notified;
  bool idle = false;  ///< The thread has changed nothing since.
  std::uint32_t events = 0;
  std::uint32_t mutexes = 0;
  Value reads = 0;
  std::optional<Value> expectedReads;  ///< At the next wait, if that is to be in vain.
};

/// See run_effects.hpp.
template <class Word>
struct OwnWrite {
  Address address;
  std::uint8_t width;
  Word value;
};

/// The round that a loop with patience is in. See run_patience.hpp.
template <class Word>
struct PatientRound {
  struct Step {
    InstructionId instruction;
    Address address;
    BasicReply<Word> reply;
    bool isAtomicRead;
  };
  const Loop* loop = nullptr;  ///< Null if the round cannot be replayed.
  std::uint32_t frame = 0;
  std::optional<std::uint32_t> replayed;  ///< How many of the steps, while it is.
  std::vector<Step> steps;
};

/// Everything about a thread. Copy it to return to it later.
template <class Word>
struct BasicThread {
  struct Caller {
    InstructionId call;
    std::uint32_t frame;
    std::uint32_t stackObjects;  ///< How many were alive at the call.
  };
  ThreadName name;
  Owner owner{};
  FunctionId function;  ///< The one that it started in.
  InstructionId next;
  InstructionId fork;       ///< The origin of the fork that made it, or of the return from `main`.
  InstructionId thrown;     ///< The origin of its last throw.
  std::uint32_t frame = 0;  ///< Where the current call's registers begin.
  std::uint32_t events = 0;
  std::uint32_t atomicEvents = 0;
  std::uint32_t children = 0;
  std::uint32_t smallObjects = 0;
  std::uint32_t largeObjects = 0;
  ObjectStage stage = ObjectStage::Start;
  std::uint32_t candidate = 0;   ///< The freed block that it reuses, counted from 1.
  InstructionId spuriousWakeUp;  ///< Where it had its one.
  bool idleSinceWakeUp = false;
  bool backAsleep = false;      ///< That wake-up had no effect.
  std::uint32_t bytesDone = 0;  ///< Of an access that is divided.
  LastTimedWait timedWait;
  Value reads = 0;  ///< A digest of the values that it has read.
  Value uninitialisedBytes = 0;
  Word bytesRead{};
  Word changes{};  ///< Grows whenever the thread changes memory.
  std::vector<Word> registers;
  std::vector<Caller> callers;
  std::vector<HeldMutex> heldMutexes;
  std::vector<Address> stackObjects;        ///< Its escaping locals that are in scope.
  std::vector<Address> threadLocals;        ///< Those that it has used, and that must die with it.
  std::vector<ThreadName> unjoinedThreads;  ///< The pthreads that it knows to be neither joined nor detached.
  std::uint32_t excuses = 0;                ///< How many changes run_effects.hpp has not counted.
  std::vector<OwnWrite<Word>> ownWrites;
  std::vector<Address> unpublished;  ///< Objects that no other thread can know of.
  PatientRound<Word> round;
  Observations observations;
};

/// How loops are run.
struct Unroll {
  /// How many times one whose exit depends on a shared read may go round.
  unsigned count = limits::defaultUnroll;
  /// Whether, in a source, rounds with no lasting effect are spins too.
  bool reduces = true;
};

template <class Domain>
class BasicInterpreter {
 public:
  using Word = typename Domain::Word;
  using Thread = BasicThread<Word>;
  using Action = BasicAction<Word>;
  using Reply = BasicReply<Word>;

  BasicInterpreter(const Program& program, Unroll unroll) : program_(&program), unroll_(unroll) {}

  /// Makes `thread` the new thread of `fork`, reusing its storage.
  void start(Thread& thread, const Action& fork) const;
  /// A fork that makes thread number `index` of those that exist from the start.
  Action rootFork(std::uint32_t index) const;
  /// Runs to the next action, which `complete` then carries out. After `Decide`, run again.
  /// Completing a `Spin` starts another iteration.
  Action run(Thread& thread, Domain& domain) const;
  void complete(Thread& thread, const Action& action, const Reply& reply, Domain& domain) const;
  /// What an update, a lock or a successful compare-exchange writes after reading `read`.
  Word written(const Thread& thread, const Action& action, Word read, Domain& domain) const;

 private:
  const Program* program_;
  Unroll unroll_;
};

using Thread = BasicThread<Value>;

/// The interpreter over numbers, whose domain has no state.
class Interpreter {
 public:
  Interpreter(const Program& program, Unroll unroll) : basic_(program, unroll) {}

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
