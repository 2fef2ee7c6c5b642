#include "explorer/enumerate/enumerate.hpp"

#include <algorithm>

#include "axiomatic/judgement.hpp"
#include "explorer/enumerate/cat_judge.hpp"
#include "explorer/enumerate/draft.hpp"
#include "explorer/enumerate/guesses.hpp"
#include "explorer/enumerate/load_buffering.hpp"
#include "explorer/tally.hpp"

namespace fencepost {
namespace {

/// One way to extend a draft.
struct Extension {
  /// Returns false if the move turns out to be impossible.
  std::function<bool(Draft&)> apply;
  /// False for a move that cannot break an axiom, such as reading the last write.
  bool risky = false;
};
using Extensions = std::vector<Extension>;

class Enumerator {
 public:
  Enumerator(const Program& program, const SearchOptions& options, Scope scope)
      : program_(program),
        options_(options),
        scope_(scope),
        model_(definitionOf(options.model)),
        weakModel_(model_.forPruning()),
        interpreter_(program, options.unroll),
        footprints_(program),
        tally_(program, options) {
    if (options.cat && prunes()) cat_.emplace(*options.cat, program);
    if (assumesCoherence() && model_.allowsLoadBuffering()) cycles_.emplace(program, footprints_);
  }

  Result run() {
    // Paths of this search sort after those of the DPOR search that it may complete.
    path_.push_back(~std::uint32_t{0});
    Draft draft(program_, interpreter_);
    // A cat model can see a location that no thread accesses.
    if (options_.cat) draft.addDeclaredLocations();
    explore(std::move(draft), options_.shard.root());
    return tally_.take();
  }

 private:
  bool prunes() const { return scope_ != Scope::Candidates; }
  /// Every built-in model has coherence and atomicity, so moves that break them need not be tried.
  bool assumesCoherence() const { return prunes() && !cat_; }
  /// May a read take a write that its own thread makes later?
  bool readsOwnFuture() const {
    return cat_ ? cat_->needsSpeculation() && !options_.skipsLoadBuffering : !prunes();
  }

  void explore(Draft draft, TreePlace place) {
    const std::size_t depth = path_.size();
    while (!exhausted(draft) && viable(draft)) {
      const std::optional<Extensions> moves = movesOf(draft);
      if (!moves) {
        if (options_.shard.ownsLeaf(place)) finish(draft);
        break;
      }
      const double share = place.share / static_cast<double>(moves->size());
      for (std::uint32_t i = 0; i + 1 < moves->size() && !tally_.stopped(); ++i) {
        Draft copy = draft;
        TreePlace child = place.child(i, share);
        path_.push_back(i);
        if (options_.shard.keeps(child) && make((*moves)[i], copy)) explore(std::move(copy), child);
        path_.pop_back();
      }
      if (moves->empty()) break;
      const auto last = static_cast<std::uint32_t>(moves->size() - 1);
      if (last > 0) path_.push_back(last);
      place = place.child(last, share);
      if (!options_.shard.keeps(place) || !make(moves->back(), draft)) break;
    }
    path_.resize(depth);
  }

  bool make(const Extension& move, Draft& draft) {
    if (!move.apply(draft)) return false;
    if (!move.risky || !prunes()) return true;
    const std::size_t size = draft.execution.events.size();
    // A short search must be short on long executions too, where a judgement's cost is cubic.
    work_ += size * size * (options_.cycleAllowance < 1 ? 1 + size / 32 : 1);
    return cat_ ? cat_->mayExtend(draft.execution) : Judgement(draft.execution, weakModel_).consistent();
  }

  /// Candidates can be far too many, and so can the guesses at cycles through loops and pointers. They get a
  /// fixed allowance of work: about a second for the first, and several for the second.
  bool exhausted(const Draft& draft) {
    const auto allowance = static_cast<std::uint64_t>(400'000'000 * options_.cycleAllowance);
    work_ += 100 + draft.execution.events.size();
    if (work_ > allowance / 4 && !prunes()) tally_.stop(Limit::States);
    const bool overdrawn = work_ > allowance && (program_.addressesBytes() || !program_.loops.empty());
    if (overdrawn && scope_ == Scope::Cyclic) tally_.stop(Limit::LoadBuffering, "there are too many to try");
    if (draft.mixesSizesOnCycle) tally_.stop(Limit::LoadBuffering, "accesses of different sizes overlap");
    tally_.poll();
    const std::size_t mostEvents = cat_ ? cat::Evaluator::mostEvents : limits::matrixEvents;
    if (draft.execution.events.size() > mostEvents || draft.runners.size() > limits::threads) {
      tally_.stop(scope_ == Scope::Cyclic                  ? Limit::LoadBuffering
                  : draft.runners.size() > limits::threads ? Limit::Threads
                                                           : Limit::Events);
    }
    return tally_.stopped();
  }

  Footprints::Future futureOf(const Draft::Runner& runner) const {
    return runner.action.stops() ? Footprints::Future{} : footprints_.of(runner.state);
  }

  static std::vector<EventId> writesSince(const Draft& draft, LocationId location, EventId passed) {
    std::vector<EventId> writes = draft.execution.locations[location].mo;
    std::erase_if(writes, [&](EventId write) { return write < passed; });
    return writes;
  }

  static bool isWaiting(const Draft::Runner& runner) { return runner.passed != EventId(0); }

  /// May a write to `location` still be added that one of `readers` can read? Their own later writes follow
  /// what they read in `mo`, so the first must come from another thread.
  bool mayBeWritten(const Draft& draft, LocationId location, const std::set<ThreadId>& readers) const {
    const std::size_t bit = footprints_.bitOf(draft.execution.locations[location].address);
    for (const ThreadId thread : draft.runners.ids()) {
      const Footprints::Future future = futureOf(draft.runners[thread]);
      const bool isBarred =
          !readsOwnFuture() || (cat_ && cat_->barsOwnFuture() && readers.size() == 1 && !future.forks);
      if ((!readers.contains(thread) || !isBarred) && future.writes[bit]) return true;
    }
    return false;
  }

  /// Can every read that was put off still get a write, and can the search still meet its scope?
  bool viable(Draft& draft) const {
    std::map<LocationId, std::set<ThreadId>> starved;
    const auto note = [&](LocationId location, ThreadId reader, EventId passed) {
      if (writesSince(draft, location, passed).empty()) starved[location].insert(reader);
    };
    for (const ThreadId thread : draft.runners.ids()) {
      const Draft::Runner& runner = draft.runners[thread];
      if (isWaiting(runner) && runner.action.kind != ActionKind::Lock)
        note(draft.locationOf(thread), thread, runner.passed);
    }
    for (const Draft::OpenRead& read : draft.open) {
      note(draft.execution.events[read.event].location, draft.execution.events[read.event].thread,
           read.passed);
    }
    for (const auto& [location, readers] : starved) {
      if (!mayBeWritten(draft, location, readers)) return false;
    }
    return scope_ != Scope::Cyclic || draft.speculated || (cat_ ? readsOwnFuture() : mayFormCycle(draft));
  }

  /// Drops threads that can receive nothing from the others, or pass nothing on. A cycle needs some to stay.
  bool mayFormCycle(const Draft& draft) const {
    std::vector<Footprints::Future> futures;
    bool joins = false;
    for (const Draft::Runner& runner : draft.runners) {
      futures.push_back(futureOf(runner));
      if (futures.back().forks) return true;
      joins = joins || (futures.back().joins && futures.back().writes.any());
    }
    for (std::size_t before = 0; before != futures.size();) {
      before = futures.size();
      Footprints::Future once;
      Footprints::Future twice;
      for (const Footprints::Future& future : futures) {
        twice |= {once.reads & future.reads, once.writes & future.writes};
        once |= future;
      }
      std::erase_if(futures, [&](const Footprints::Future& own) {
        const bool receives = own.joins || (own.reads & (twice.writes | (once.writes & ~own.writes))).any();
        const bool passesOn = joins || (own.writes & (twice.reads | (once.reads & ~own.reads))).any();
        return !receives || !passesOn;
      });
    }
    return futures.size() > 1;
  }

  /// Nothing if the execution can go no further. No moves at a dead end.
  std::optional<Extensions> movesOf(Draft& draft) {
    for (std::size_t i = 0; i < draft.open.size(); ++i) {
      if (Extensions moves = closingMoves(draft, i); !moves.empty()) return moves;
    }
    // Reads come last, so that fewer of them have to be put off.
    for (const bool reads : {false, true}) {
      for (const ThreadId thread : draft.runners.ids()) {
        if (draft.runners[thread].action.reads() == reads && canMove(draft, thread))
          return threadMoves(draft, thread);
      }
    }
    return stuckMoves(draft);
  }

  static Extensions closingMoves(const Draft& draft, std::size_t index) {
    const Draft::OpenRead& read = draft.open[index];
    Extensions moves;
    for (const EventId write : writesSince(draft, draft.execution.events[read.event].location, read.passed)) {
      moves.push_back({[=](Draft& next) { return next.close(index, write); }, true});
    }
    if (moves.empty()) return moves;
    moves.push_back({[=](Draft& next) {
      next.open[index].passed = EventId(next.execution.events.size());
      return true;
    }});
    return moves;
  }

  static bool canMove(Draft& draft, ThreadId thread) {
    const Draft::Runner& runner = draft.runners[thread];
    if (runner.action.kind == ActionKind::Decide) return draft.terms.known(runner.action.value).has_value();
    if (runner.action.kind == ActionKind::Join) {
      const std::optional<ThreadId> joined = draft.execution.threadNamed(runner.action.thread);
      return joined && draft.runners[*joined].end;
    }
    return !runner.action.stops() &&
           (!isWaiting(runner) || !writesSince(draft, draft.locationOf(thread), runner.passed).empty());
  }

  /// The first place in `mo` that the thread's own earlier accesses leave open.
  std::size_t ownFloor(const Draft& draft, ThreadId thread, LocationId location) const {
    const std::vector<EventId>& mo = draft.execution.locations[location].mo;
    for (std::size_t i = draft.execution.events.size(); assumesCoherence() && i-- > 0;) {
      const Event& event = draft.execution.events[EventId(i)];
      const EventId seen = event.writes() ? EventId(i) : event.source;
      if (event.thread == thread && event.location == location && seen)
        return static_cast<std::size_t>(std::ranges::find(mo, seen) - mo.begin());
    }
    return 0;
  }

  Extensions threadMoves(Draft& draft, ThreadId thread) const {
    const Draft::Runner& runner = draft.runners[thread];
    Extensions moves;
    const auto add = [&](bool risky, auto step) {
      moves.push_back({[=](Draft& next) { return step(next), true; }, risky});
    };
    if (runner.action.reads()) return readMoves(draft, thread);
    if (runner.action.kind == ActionKind::Write) {
      const LocationId location = draft.locationOf(thread);
      const std::size_t end = draft.execution.locations[location].mo.size();
      for (std::size_t position = end; position > ownFloor(draft, thread, location); --position) {
        add(position != end, [=](Draft& next) { next.write(thread, position); });
      }
    } else if (runner.action.kind == ActionKind::Decide) {
      const bool wasGuessed =
          runner.declined && std::ranges::count(cellsFor(program_, footprints_, draft.terms, runner),
                                                draft.terms.known(runner.action.value)) != 0;
      if (!wasGuessed) add(false, [=](Draft& next) { next.resume(thread); });
    } else {
      const Value count = runner.action.kind == ActionKind::Choose ? runner.action.count : 1;
      for (Value value = 0; value < count; ++value)
        add(false, [=](Draft& next) { next.step(thread, value); });
    }
    return moves;
  }

  Extensions readMoves(Draft& draft, ThreadId thread) const {
    const LocationId location = draft.locationOf(thread);
    const Draft::Runner& runner = draft.runners[thread];
    const std::vector<EventId>& mo = draft.execution.locations[location].mo;
    Extensions moves;
    // After a read of a write that is still to come, the initial value is out of reach.
    const bool pastInitial =
        assumesCoherence() && std::ranges::any_of(draft.open, [&](const Draft::OpenRead& read) {
          return draft.execution.events[read.event].thread == thread &&
                 draft.execution.events[read.event].location == location;
        });
    const std::size_t floor = std::max<std::size_t>(ownFloor(draft, thread, location), pastInitial ? 1 : 0);
    for (std::size_t i = mo.size(); i-- > floor;) {
      if (mo[i] >= runner.passed) addReads(draft, thread, location, mo[i], i + 1, moves);
    }
    if (runner.action.kind == ActionKind::Lock || mayBeWritten(draft, location, {thread})) {
      moves.push_back({[=](Draft& next) {
        next.runners[thread].passed = EventId(next.execution.events.size());
        return true;
      }});
    }
    return moves;
  }

  /// The ways to read `source`, or a symbol. `following` is the place in `mo` just after the source.
  void addReads(const Draft& draft, ThreadId thread, LocationId location, EventId source,
                std::size_t following, Extensions& moves) const {
    const Draft::Symbolic::Action& action = draft.runners[thread].action;
    const std::size_t end = draft.execution.locations[location].mo.size();
    const auto add = [&](Draft::ReadChoice choice) {
      const bool isLast = following == end && (choice.position == 0 || choice.position == end);
      moves.push_back({[=](Draft& next) { return next.read(thread, choice); }, !isLast});
    };
    if (action.kind == ActionKind::Read) return add({.source = source});
    std::optional<Value> found = source ? draft.overlaidValue(source) : std::nullopt;
    if (source && !found) found = draft.valueOf(source);
    const std::optional<Value> expected = draft.terms.evaluated(action.expected);
    const bool decided = found && expected && action.kind != ActionKind::Update;
    if (action.kind == ActionKind::CompareExchange && !(decided && found == expected))
      add({.source = source, .equal = false});
    if (decided && found != expected) return;
    if (source && (assumesCoherence() || (cat_ && action.kind == ActionKind::Lock))) {
      add({.source = source, .position = following});
    } else {
      for (std::size_t position = end; position > ownFloor(draft, thread, location); --position)
        add({.source = source, .position = position});
    }
    if (action.weak) add({.source = source, .spurious = true});
  }

  /// No thread can move: only a guess can take the execution further.
  std::optional<Extensions> stuckMoves(Draft& draft) {
    bool unfinished = !draft.open.empty();
    bool isUndecided = false;
    bool cannotGuess = false;
    std::vector<PossibleCycles::WaitingRead> waiting;
    for (const ThreadId thread : draft.runners.ids()) {
      const Draft::Runner& runner = draft.runners[thread];
      if (runner.action.kind == ActionKind::Decide) {
        if (Extensions moves = guessMoves(draft, thread); !moves.empty()) return moves;
        unfinished = isUndecided = true;
        cannotGuess = cannotGuess || !runner.declined;
      } else if (isWaiting(runner)) {
        const LocationId location = draft.locationOf(thread);
        waiting.push_back({thread, runner.action.instruction, location});
        unfinished = unfinished || runner.action.kind != ActionKind::Lock ||
                     draft.valueOf(draft.execution.locations[location].mo.back()) == 0U;
      }
    }
    if (const ThreadId thread = goingAhead(draft, waiting, isUndecided)) {
      Extensions moves;
      addReads(draft, thread, draft.locationOf(thread), {}, 0, moves);
      return moves;
    }
    if (cannotGuess) tally_.stop(Limit::LoadBuffering, "an address would have to be guessed");
    return unfinished ? std::optional(Extensions{}) : std::nullopt;
  }

  /// The thread whose read goes ahead with a symbol, if any. On a cycle, a plain read or a lock reads a write
  /// that happens before it, so some other read of the cycle is waiting too.
  ThreadId goingAhead(Draft& draft, std::span<const PossibleCycles::WaitingRead> waiting,
                      bool isUndecided) const {
    if (cycles_ && !isUndecided) return cycles_->looseAmong(waiting);
    for (const auto& [thread, instruction, location] : waiting) {
      const bool isLock = draft.runners[thread].action.kind == ActionKind::Lock;
      if (!prunes() ? !isLock || draft.valueOf(draft.execution.locations[location].mo.back()) == 0U
          : cat_    ? !isLock && readsOwnFuture()
                    : cycles_ && cycles_->mayRunAhead(instruction))
        return thread;
    }
    return {};
  }

  /// None if what the thread must decide has too many values.
  Extensions guessMoves(const Draft& draft, ThreadId thread) const {
    const Draft::Runner& runner = draft.runners[thread];
    Extensions moves;
    if (runner.declined) return moves;
    const auto [choice, areCells] = guessesFor(program_, footprints_, draft.terms, runner);
    for (const Value value : choice.values)
      moves.push_back({[=, word = choice.word](Draft& next) { return next.terms.guess(word, value); }});
    if (areCells && (!moves.empty() || program_.pointersCanBeGuessed()))
      moves.push_back({[=](Draft& next) { return next.runners[thread].declined = true; }});
    return moves;
  }

  void finish(Draft& draft) {
    if (scope_ == Scope::Cyclic && !draft.speculated) return;
    const bool thinAir = !draft.terms.allEvaluated();
    if (!thinAir || cat_) draft.settle();
    if (cat_) return cat_->judge(draft.execution, thinAir, tally_, path_);
    if (!prunes()) {
      if (thinAir) return tally_.addGap(Limit::ThinAir);
      return tally_.add(
          draft.execution, {}, [] { return false; }, [&] { return path_; });
    }
    const Judgement judgement(draft.execution, model_);
    if (!judgement.consistent()) return;
    if (thinAir) return tally_.addGap(Limit::ThinAir);
    tally_.add(
        draft.execution, judgement.faults(program_), [&] { return judgement.satisfies(Axiom::Interleaving); },
        [&] { return path_; });
  }

  const Program& program_;
  const SearchOptions& options_;
  Scope scope_;
  const Definition& model_;
  Definition weakModel_;
  Draft::Symbolic interpreter_;
  Footprints footprints_;
  std::optional<PossibleCycles> cycles_;
  Tally tally_;
  std::optional<CatJudge> cat_;
  SearchPath path_;
  std::uint64_t work_ = 0;
};

}  // namespace

Result enumerate(const Program& program, const SearchOptions& options, Scope scope) {
  return Enumerator(program, options, scope).run();
}

}  // namespace fencepost
