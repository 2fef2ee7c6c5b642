// The steps of one thread in a state, by views: a thread may read any write that it does not know to be
// overwritten.
//
// It has C++20's release sequences. It is an interleaving until `Lore::weak`, and from then on takes seq_cst
// accesses for acquire and release. So it has every execution without load buffering that any model has, and
// may have more. What it finds wrong is therefore a suspicion, until a model has judged the execution.
#pragma once

#include <map>

#include "explorer/search.hpp"
#include "explorer/states/state.hpp"

namespace fencepost::states {

/// With which steps of other threads a step commutes, in Lipton's sense.
enum class Mover : std::uint8_t {
  Both,   ///< With all.
  Right,  ///< It can always be put off: a read, or a choice.
  Left,   ///< It can always be done at once: a store, a fork or an end.
  None,
};

/// How the machine treats one access.
struct Treatment {
  const Habits* habits = nullptr;
  Kin kin{};
  Timing timing = Timing::Quiet;
  bool recorded = false;  ///< Other threads exist, and may come to have the object.
  bool owned = false;     ///< But none of them has the object.
  bool guarded = false;
  bool hasFiniteLifetime = false;
  bool betweenJoins = false;
  bool adds = false;      ///< It commutes with other additions.
  bool meets = false;     ///< See `Instruction::meets`.
  bool troubled = false;  ///< There may be something wrong with it.

  bool mayBeWrittenPlainly() const {
    return hasFiniteLifetime || (habits != nullptr && habits->kinds.has(UseKind::PlainWrite));
  }
};

/// One way to carry out a thread's action.
struct Way {
  const LocalStep* edge = nullptr;  ///< Null for an end.
  Mover mover = Mover::Both;
  /// How many messages come after the one that is read, or after the place of the write.
  std::uint16_t behind = 0;
  bool uninitialised = false;
  bool spurious = false;
  /// It takes the latest write, as a thread that keeps trying will in the end.
  bool fresh = true;
  Treatment treatment;

  bool writes() const {
    return edge != nullptr && edge->from->action.accesses() && edge->from->action.kind != ActionKind::Read &&
           edge->reply.succeeded;
  }
};

/// A step that was taken, for building an execution.
struct Deed {
  DeedId previous;
  const LocalState* at;
  Way way;
  bool merged = false;  ///< An update that added no message.
};
using Deeds = Table<DeedId, Deed>;

struct Suspicion {
  ErrorKind errorKind = ErrorKind::DataRace;
  InstructionId origin;
  InstructionId other;  ///< Of the earlier access of a race.
  Value place = 0;      ///< In memory, or of the threads of a standstill.
  auto operator<=>(const Suspicion&) const = default;
};

/// What steps have brought to light.
struct Harvest {
  Lore lessons;
  /// The state after each, if deeds are kept.
  std::map<Suspicion, State> suspicions;
  /// The state has no meaning beyond these suspicions.
  std::optional<Unfit> unfit;
  std::set<Value> boundaries;  ///< See execution/layout.hpp.
  std::set<Reuse> reuses;
  std::set<std::pair<Caveat, InstructionId>> caveats;
  std::uint64_t steps = 0;
};

class Machine {
 public:
  Machine(const Program& program, Model model, const Lore& lore, LocalStateCache& points)
      : program_(program), interleaves_(model == Model::Sc), lore_(lore), cache_(points) {}

  Harvest harvest;
  /// If set, every step is added to it.
  Deeds* deeds = nullptr;

  State initial();
  /// None if the thread is blocked or has stopped. All have one mover, but for the failures of a
  /// compare-exchange.
  void list(const State& state, std::size_t who, std::vector<Way>& ways);
  /// `who` follows the thread if it moves in `State::strands`. False once it has ended.
  bool take(State& state, std::size_t& who, const Way& way);
  /// Learns from what the thread does between two actions.
  void heed(const State& state, const LocalStep& edge);
  void suspect(const State& state, std::size_t who, const Suspicion& suspicion);
  void regroup();
  /// From here on, the thread's reads are left behind: see `noteComparison`.
  void beginCommit() { newborn_.clear(); }

 private:
  // machine.cpp
  void listJoin(const State& state, std::size_t who, std::vector<Way>& ways);
  void fork(State& state, std::size_t who, const Way& way);
  void join(State& state, std::size_t& who);
  void detach(State& state, ThreadName name);
  void end(State& state, std::size_t who);
  void note(State& state, const LocalState& at, const Way& way);

  // machine_fences.cpp
  bool isOrdered(const State& state, const Action& fence) const;
  void takePart(ThreadName thread);
  void fence(State& state, Strand& strand);

  // machine_objects.cpp
  void allocate(State& state, std::size_t who);
  void free(State& state, std::size_t who);
  /// Other threads can now reach what `value` leads to, or those of them that `kept` leads to as well.
  void publish(State& state, Value value, const std::vector<Value>* kept = nullptr);
  void requireAlive(const State& state, std::size_t who, const Object* object);
  [[noreturn]] void misuse(const State& state, std::size_t who);
  void noteComparison(const State& state, Address older, Address newer);

  // machine_accesses.cpp
  Cell cellFor(const Object* object, const Action& action);
  void listAccess(const State& state, std::size_t who, std::vector<Way>& ways);
  void listReads(const State& state, const Strand& strand, const Cell& cell, const Treatment& treatment,
                 std::vector<Way>& ways);
  bool repeatsPlainStore(const State& state, const Strand& strand, const Way& way, const Cell& old) const;
  void access(State& state, std::size_t who, const Way& way);
  void read(State& state, Strand& strand, const Way& way, Order order);
  void write(State& state, Strand& strand, const Way& way, const Cell& old);
  bool insertMessage(State& state, Strand& strand, const Way& way, const Cell& old, Message message);
  void noteValue(const State& state, const Way& way, Value value);
  void wakeSleepers(State& state, Address signal);

  // machine_uses.cpp
  Treatment treat(const State& state, std::size_t who, const Object* object);
  bool isGuarded(const LocalState& at, const Treatment& treatment);
  void inspect(const State& state, std::size_t who, Treatment& treatment);
  static void forgetOwnUses(State& state, Strand& strand);
  void checkUse(State& state, std::size_t who, const Way& way);
  void record(State& state, Strand& strand, const Treatment& treatment, Use use);
  Habits& lessonOn(Kin kin) { return harvest.lessons.habits[kin]; }
  void learn(bool Lore::*fact) {
    if (!(lore_.*fact)) harvest.lessons.*fact = true;
  }
  /// After some lessons the thread knows less than it should, so that what follows would teach false ones.
  [[noreturn]] static void abandon() { throw Unfit{"it has more to learn"}; }
  bool isInterleaving() const { return interleaves_ || !lore_.weak; }

  const Program& program_;
  bool interleaves_;
  const Lore& lore_;
  LocalStateCache::Cache cache_;
  std::vector<Address> newborn_;
  std::vector<Way> waking_;
  std::vector<Value> held_;
};

/// The token for what `strand` does now.
Token epochOf(State& state, Strand& strand);
/// What a write of `strand` with `order` releases.
View releasedBy(Strand& strand, Order order);

}  // namespace fencepost::states
