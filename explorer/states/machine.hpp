// The steps of one thread in a state, by views: a thread may read any write that it does not know to be
// overwritten.
//
// It has C++20's release sequences. It is an interleaving until `Precision::weak`, and from then on takes
// seq_cst accesses for acquire and release. So it has every execution without load buffering that any model
// has, and may have more. What it finds wrong is therefore a suspicion, until a model has judged the
// execution.
#pragma once

#include <map>

#include "explorer/search.hpp"
#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {

/// With which steps of other threads a step commutes, in Lipton's sense.
enum class Mover : std::uint8_t {
  Both,   ///< With all.
  Right,  ///< It can always be put off: a read, or a choice.
  Left,   ///< It can always be done at once: a store, a fork or an end.
  None,
};

/// How the machine treats one access.
struct AccessClass {
  const LocationPrecision* locations = nullptr;
  LocationClass locationClass{};
  HistoryMode history = HistoryMode::Ordered;
  bool recorded = false;  ///< Other threads exist, and may come to have the object.
  bool owned = false;     ///< But none of them has the object.
  bool lockProtected = false;
  bool hasFiniteLifetime = false;
  bool betweenJoins = false;
  bool adds = false;     ///< It commutes with other additions.
  bool meets = false;    ///< See `Instruction::meets`.
  bool mayRace = false;  ///< There may be something wrong with it.

  bool mayBeWrittenPlainly() const {
    return hasFiniteLifetime || (locations != nullptr && locations->kinds.has(AccessKind::PlainWrite));
  }
};

/// One way to carry out a thread's action.
struct Transition {
  const LocalStep* step = nullptr;  ///< Null for an end.
  Mover mover = Mover::Both;
  /// How many messages come after the one that is read, or after the place of the write.
  std::uint16_t behind = 0;
  bool uninitialised = false;
  bool spurious = false;
  /// It takes the latest write, as a thread that keeps trying will in the end.
  bool fair = true;
  AccessClass access;

  bool writes() const {
    return step != nullptr && step->from->action.accesses() && step->from->action.kind != ActionKind::Read &&
           step->reply.succeeded;
  }
};

/// A step that was taken, for building an execution.
struct TraceStep {
  TraceStepId previous;
  const LocalState* at;
  Transition transition;
  bool merged = false;  ///< An update that added no message.
};
using Trace = Table<TraceStepId, TraceStep>;

struct AbstractCounterexample {
  ErrorKind errorKind = ErrorKind::DataRace;
  InstructionId origin;
  InstructionId other;  ///< Of the earlier access of a race.
  Value place = 0;      ///< In memory, or of the threads of a standstill.
  auto operator<=>(const AbstractCounterexample&) const = default;
};

/// What steps have brought to light.
struct ExpansionResult {
  Precision refinement;
  /// The state after each, if deeds are kept.
  std::map<AbstractCounterexample, State> counterexamples;
  /// The state has no meaning beyond these suspicions.
  std::optional<Unfit> unfit;
  std::set<Value> boundaries;  ///< See execution/layout.hpp.
  std::set<Reuse> reuses;
  std::set<std::pair<Caveat, InstructionId>> caveats;
  std::uint64_t steps = 0;
};

class Machine {
 public:
  Machine(const Program& program, Model model, const Precision& precision, LocalStateCache& localStates)
      : program_(program), interleaves_(model == Model::Sc), precision_(precision), cache_(localStates) {}

  ExpansionResult result;
  /// If set, every step is added to it.
  Trace* trace = nullptr;

  const Assumptions& assumptions() { return cache_.points().assumptions(); }
  State initial();
  /// None if the thread is blocked or has stopped. All have one mover, but for the failures of a
  /// compare-exchange.
  void list(const State& state, std::size_t thread, std::vector<Transition>& transitions);
  /// `thread` follows the thread if it moves in `State::threads`. False once it has ended.
  bool take(State& state, std::size_t& thread, const Transition& transition);
  /// Learns from what the thread does between two actions.
  void recordLocalEffects(const State& state, const LocalStep& step);
  void suspect(const State& state, std::size_t thread, const AbstractCounterexample& counterexample);
  void refineGroups();
  /// From here on, the thread's reads are left behind: see `noteComparison`.
  void beginCommit() { allocatedInTransaction_.clear(); }

 private:
  // machine.cpp
  void listJoin(const State& state, std::size_t thread, std::vector<Transition>& transitions);
  void fork(State& state, std::size_t thread, const Transition& transition);
  void join(State& state, std::size_t& thread);
  void detach(State& state, ThreadName name);
  void end(State& state, std::size_t thread);
  void note(State& state, const LocalState& at, const Transition& transition);

  // machine_fences.cpp
  bool isOrdered(const State& state, const Action& fence) const;
  void takePart(ThreadName thread);
  void fence(State& state, ThreadState& self);

  // machine_objects.cpp
  void allocate(State& state, std::size_t thread);
  void free(State& state, std::size_t thread);
  /// Other threads can now reach what `value` leads to, or those of them that `kept` leads to as well.
  void publish(State& state, Value value, const std::vector<Value>* kept = nullptr);
  void requireAlive(const State& state, std::size_t thread, const Object* object);
  [[noreturn]] void misuse(const State& state, std::size_t thread);
  void noteComparison(const State& state, Address older, Address newer);

  // machine_accesses.cpp
  Cell cellFor(const Object* object, const Action& action);
  void listAccess(const State& state, std::size_t thread, std::vector<Transition>& transitions);
  void listReads(const State& state, const ThreadState& self, const Cell& cell, const AccessClass& access,
                 std::vector<Transition>& transitions);
  bool repeatsPlainStore(const State& state, const ThreadState& self, const Transition& transition,
                         const Cell& old) const;
  void carryOut(State& state, std::size_t thread, const Transition& transition);
  void read(State& state, ThreadState& self, const Transition& transition, Order order);
  void write(State& state, ThreadState& self, const Transition& transition, const Cell& old);
  bool insertMessage(State& state, ThreadState& self, const Transition& transition, const Cell& old,
                     Message message);
  void noteValue(const State& state, const Transition& transition, Value value);
  void releaseWaiters(State& state, Address signal);

  // machine_uses.cpp
  AccessClass classify(const State& state, std::size_t thread, const Object* object);
  bool isLockProtected(const LocalState& at, const AccessClass& access);
  void inspect(const State& state, std::size_t thread, AccessClass& access);
  static void forgetOwnUses(State& state, ThreadState& self);
  void checkUse(State& state, std::size_t thread, const Transition& transition);
  void addRecord(State& state, ThreadState& self, const AccessClass& access, AccessRecord record);
  LocationPrecision& refinementOf(LocationClass locationClass) {
    return result.refinement.locations[locationClass];
  }
  void refine(bool Precision::*fact) {
    if (!(precision_.*fact)) result.refinement.*fact = true;
  }
  /// After some lessons the thread knows less than it should, so that what follows would teach false ones.
  [[noreturn]] static void abandon() { throw Unfit{"it has more to learn"}; }
  bool isInterleaving() const { return interleaves_ || !precision_.weak; }

  const Program& program_;
  bool interleaves_;
  const Precision& precision_;
  LocalStateCache::Cache cache_;
  std::vector<Address> allocatedInTransaction_;
  std::vector<Transition> waking_;
  std::vector<Value> held_;
};

/// The token for what `self` does now.
Token epochOf(State& state, ThreadState& self);
/// What a write of `self` with `order` releases.
View releasedBy(ThreadState& self, Order order);

}  // namespace fencepost::states
