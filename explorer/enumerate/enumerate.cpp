#include "explorer/enumerate/enumerate.hpp"

#include <algorithm>

#include "axiomatic/consistency_check.hpp"
#include "explorer/enumerate/cat_judge.hpp"
#include "explorer/enumerate/guesses.hpp"
#include "explorer/enumerate/load_buffering.hpp"
#include "explorer/enumerate/partial_execution.hpp"
#include "explorer/result_collector.hpp"

namespace fencepost {
namespace {

/// One way to extend a partial execution.
struct Extension {
  /// Returns false if the move turns out to be impossible.
  std::function<bool(PartialExecution&)> apply;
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
        interpreter_(program, options.threadSettings()),
        footprints_(program, options.assumptions),
        collector_(program, options) {
    if (options.cat && prunes()) cat_.emplace(*options.cat, program);
    if (assumesCoherence() && model_.allowsLoadBuffering())
      cycles_.emplace(program, footprints_, options.reductions);
  }

  Result run() {
    // Paths of this search sort after those of the DPOR search that it may complete.
    path_.push_back(~std::uint32_t{0});
    PartialExecution partial(program_, options_.assumptions, interpreter_);
    // A cat model can see a location that no thread accesses.
    if (options_.cat) partial.addDeclaredLocations();
    explore(std::move(partial), options_.shard.root());
    return collector_.take();
  }

 private:
  bool prunes() const { return scope_ != Scope::Candidates; }
  /// Every built-in model has coherence and atomicity, so moves that break them need not be tried.
  bool assumesCoherence() const { return prunes() && !cat_; }
  /// May a read take a write that its own thread makes later?
  bool readsOwnFuture() const {
    return cat_ ? cat_->needsSpeculation() && !options_.skipsLoadBuffering : !prunes();
  }

  void explore(PartialExecution partial, TreePlace place) {
    const std::size_t depth = path_.size();
    while (!exhausted(partial) && viable(partial)) {
      const std::optional<Extensions> moves = movesOf(partial);
      if (!moves) {
        if (options_.shard.ownsLeaf(place)) finish(partial);
        break;
      }
      const double share = place.share / static_cast<double>(moves->size());
      for (std::uint32_t i = 0; i + 1 < moves->size() && !collector_.stopped(); ++i) {
        PartialExecution copy = partial;
        TreePlace child = place.child(i, share);
        path_.push_back(i);
        if (options_.shard.keeps(child) && make((*moves)[i], copy)) explore(std::move(copy), child);
        path_.pop_back();
      }
      if (moves->empty()) break;
      const auto last = static_cast<std::uint32_t>(moves->size() - 1);
      if (last > 0) path_.push_back(last);
      place = place.child(last, share);
      if (!options_.shard.keeps(place) || !make(moves->back(), partial)) break;
    }
    path_.resize(depth);
  }

  bool make(const Extension& move, PartialExecution& partial) {
    if (!move.apply(partial)) return false;
    if (!move.risky || !prunes()) return true;
    const std::size_t size = partial.execution.events.size();
    // A short search must be short on long executions too, where the cost of a consistency check is cubic.
    work_ += size * size * (options_.cycleBudget < 1 ? 1 + size / 32 : 1);
    return cat_ ? cat_->mayExtend(partial.execution)
                : ConsistencyCheck(partial.execution, weakModel_).consistent();
  }

  /// Candidates can be far too many, and so can the guesses at cycles through loops and pointers. They get a
  /// fixed budget of work: about a second for the first, and several for the second.
  bool exhausted(const PartialExecution& partial) {
    const auto budget = static_cast<std::uint64_t>(400'000'000 * options_.cycleBudget);
    work_ += 100 + partial.execution.events.size();
    if (work_ > budget / 4 && !prunes()) collector_.stop(Limit::Budget);
    const bool overdrawn = work_ > budget && (program_.usesLibraries() || !program_.loops.empty());
    if (overdrawn && scope_ == Scope::Cyclic)
      collector_.stop(Limit::LoadBuffering, "there are too many to try");
    if (partial.mixesSizesOnCycle)
      collector_.stop(Limit::LoadBuffering, "accesses of different sizes overlap");
    collector_.poll();
    const std::size_t mostEvents = cat_ ? cat::Evaluator::mostEvents : limits::matrixEvents;
    if (partial.execution.events.size() > mostEvents || partial.threads.size() > limits::threads) {
      collector_.stop(scope_ == Scope::Cyclic                    ? Limit::LoadBuffering
                      : partial.threads.size() > limits::threads ? Limit::Threads
                                                                 : Limit::Events);
    }
    return collector_.stopped();
  }

  Footprints::Future futureOf(const PartialExecution::SymbolicThread& running) const {
    return running.action.stops() ? Footprints::Future{} : footprints_.of(running.state);
  }

  static std::vector<EventId> writesSince(const PartialExecution& partial, LocationId location,
                                          EventId passed) {
    std::vector<EventId> writes = partial.execution.locations[location].mo;
    std::erase_if(writes, [&](EventId write) { return write < passed; });
    return writes;
  }

  static bool isWaiting(const PartialExecution::SymbolicThread& running) {
    return running.passed != EventId(0);
  }

  /// May a write to `location` still be added that one of `readers` can read? Their own later writes follow
  /// what they read in `mo`, so the first must come from another thread.
  bool mayBeWritten(const PartialExecution& partial, LocationId location,
                    const std::set<ThreadId>& readers) const {
    const std::size_t bit = footprints_.bitOf(partial.execution.locations[location].address);
    for (const ThreadId thread : partial.threads.ids()) {
      const Footprints::Future future = futureOf(partial.threads[thread]);
      const bool isBarred =
          !readsOwnFuture() || (cat_ && cat_->barsOwnFuture() && readers.size() == 1 && !future.forks);
      if ((!readers.contains(thread) || !isBarred) && future.writes[bit]) return true;
    }
    return false;
  }

  /// Can every read that was put off still get a write, and can the search still meet its scope?
  bool viable(PartialExecution& partial) const {
    std::map<LocationId, std::set<ThreadId>> starved;
    const auto note = [&](LocationId location, ThreadId reader, EventId passed) {
      if (writesSince(partial, location, passed).empty()) starved[location].insert(reader);
    };
    for (const ThreadId thread : partial.threads.ids()) {
      const PartialExecution::SymbolicThread& running = partial.threads[thread];
      if (isWaiting(running) && running.action.kind != ActionKind::Lock)
        note(partial.locationOf(thread), thread, running.passed);
    }
    for (const PartialExecution::OpenRead& read : partial.open) {
      note(partial.execution.events[read.event].location, partial.execution.events[read.event].thread,
           read.passed);
    }
    for (const auto& [location, readers] : starved) {
      if (!mayBeWritten(partial, location, readers)) return false;
    }
    return scope_ != Scope::Cyclic || partial.speculated ||
           (cat_ ? readsOwnFuture() : !options_.uses(Reduction::CycleFilter) || mayFormCycle(partial));
  }

  /// Drops threads that can receive nothing from the others, or pass nothing on. A cycle needs some to stay.
  bool mayFormCycle(const PartialExecution& partial) const {
    std::vector<Footprints::Future> futures;
    bool joins = false;
    for (const PartialExecution::SymbolicThread& running : partial.threads) {
      futures.push_back(futureOf(running));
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
  std::optional<Extensions> movesOf(PartialExecution& partial) {
    for (std::size_t i = 0; i < partial.open.size(); ++i) {
      if (Extensions moves = closingMoves(partial, i); !moves.empty()) return moves;
    }
    // Reads come last, so that fewer of them have to be put off.
    for (const bool reads : {false, true}) {
      for (const ThreadId thread : partial.threads.ids()) {
        if (partial.threads[thread].action.reads() == reads && canMove(partial, thread))
          return threadMoves(partial, thread);
      }
    }
    return stuckMoves(partial);
  }

  static Extensions closingMoves(const PartialExecution& partial, std::size_t index) {
    const PartialExecution::OpenRead& read = partial.open[index];
    Extensions moves;
    for (const EventId write :
         writesSince(partial, partial.execution.events[read.event].location, read.passed)) {
      moves.push_back({[=](PartialExecution& next) { return next.close(index, write); }, true});
    }
    if (moves.empty()) return moves;
    moves.push_back({[=](PartialExecution& next) {
      next.open[index].passed = EventId(next.execution.events.size());
      return true;
    }});
    return moves;
  }

  static bool canMove(PartialExecution& partial, ThreadId thread) {
    const PartialExecution::SymbolicThread& running = partial.threads[thread];
    if (running.action.kind == ActionKind::Decide)
      return partial.terms.known(running.action.value).has_value();
    if (running.action.kind == ActionKind::Join) {
      const std::optional<ThreadId> joined = partial.execution.threadNamed(running.action.thread);
      return joined && partial.threads[*joined].end;
    }
    return !running.action.stops() &&
           (!isWaiting(running) || !writesSince(partial, partial.locationOf(thread), running.passed).empty());
  }

  /// The first place in `mo` that the thread's own earlier accesses leave open.
  std::size_t ownFloor(const PartialExecution& partial, ThreadId thread, LocationId location) const {
    const std::vector<EventId>& mo = partial.execution.locations[location].mo;
    for (std::size_t i = partial.execution.events.size(); assumesCoherence() && i-- > 0;) {
      const Event& event = partial.execution.events[EventId(i)];
      const EventId seen = event.writes() ? EventId(i) : event.source;
      if (event.thread == thread && event.location == location && seen)
        return static_cast<std::size_t>(std::ranges::find(mo, seen) - mo.begin());
    }
    return 0;
  }

  Extensions threadMoves(PartialExecution& partial, ThreadId thread) const {
    const PartialExecution::SymbolicThread& running = partial.threads[thread];
    Extensions moves;
    const auto add = [&](bool risky, auto step) {
      moves.push_back({[=](PartialExecution& next) { return step(next), true; }, risky});
    };
    if (running.action.reads()) return readMoves(partial, thread);
    if (running.action.kind == ActionKind::Write) {
      const LocationId location = partial.locationOf(thread);
      const std::size_t end = partial.execution.locations[location].mo.size();
      for (std::size_t position = end; position > ownFloor(partial, thread, location); --position) {
        add(position != end, [=](PartialExecution& next) { next.write(thread, position); });
      }
    } else if (running.action.kind == ActionKind::Decide) {
      const bool wasGuessed =
          running.declined && std::ranges::count(cellsFor(program_, footprints_, partial.terms, running),
                                                 partial.terms.known(running.action.value)) != 0;
      if (!wasGuessed) add(false, [=](PartialExecution& next) { next.resume(thread); });
    } else {
      const Value count = running.action.kind == ActionKind::Choose ? running.action.count : 1;
      for (Value value = 0; value < count; ++value)
        add(false, [=](PartialExecution& next) { next.step(thread, value); });
    }
    return moves;
  }

  Extensions readMoves(PartialExecution& partial, ThreadId thread) const {
    const LocationId location = partial.locationOf(thread);
    const PartialExecution::SymbolicThread& running = partial.threads[thread];
    const std::vector<EventId>& mo = partial.execution.locations[location].mo;
    Extensions moves;
    // After a read of a write that is still to come, the initial value is out of reach.
    const bool pastInitial =
        assumesCoherence() && std::ranges::any_of(partial.open, [&](const PartialExecution::OpenRead& read) {
          return partial.execution.events[read.event].thread == thread &&
                 partial.execution.events[read.event].location == location;
        });
    const std::size_t floor = std::max<std::size_t>(ownFloor(partial, thread, location), pastInitial ? 1 : 0);
    for (std::size_t i = mo.size(); i-- > floor;) {
      if (mo[i] >= running.passed) addReads(partial, thread, location, mo[i], i + 1, moves);
    }
    if (running.action.kind == ActionKind::Lock || mayBeWritten(partial, location, {thread})) {
      moves.push_back({[=](PartialExecution& next) {
        next.threads[thread].passed = EventId(next.execution.events.size());
        return true;
      }});
    }
    return moves;
  }

  /// The ways to read `source`, or a symbol. `following` is the place in `mo` just after the source.
  void addReads(const PartialExecution& partial, ThreadId thread, LocationId location, EventId source,
                std::size_t following, Extensions& moves) const {
    const PartialExecution::Symbolic::Action& action = partial.threads[thread].action;
    const std::size_t end = partial.execution.locations[location].mo.size();
    const auto add = [&](PartialExecution::ReadChoice choice) {
      const bool isLast = following == end && (choice.position == 0 || choice.position == end);
      moves.push_back({[=](PartialExecution& next) { return next.read(thread, choice); }, !isLast});
    };
    if (action.kind == ActionKind::Read) return add({.source = source});
    std::optional<Value> found = source ? partial.overlaidValue(source) : std::nullopt;
    if (source && !found) found = partial.valueOf(source);
    const std::optional<Value> expected = partial.terms.evaluated(action.expected);
    const bool decided = found && expected && action.kind != ActionKind::Update;
    const bool matches = found.value_or(0) == expected.value_or(0);
    if (action.kind == ActionKind::CompareExchange && !(decided && matches))
      add({.source = source, .equal = false});
    if (decided && !matches) return;
    if (source && (assumesCoherence() || (cat_ && action.kind == ActionKind::Lock))) {
      add({.source = source, .position = following});
    } else {
      for (std::size_t position = end; position > ownFloor(partial, thread, location); --position)
        add({.source = source, .position = position});
    }
    if (action.weak) add({.source = source, .spurious = true});
  }

  /// No thread can move: only a guess can take the execution further.
  std::optional<Extensions> stuckMoves(PartialExecution& partial) {
    bool unfinished = !partial.open.empty();
    bool isUndecided = false;
    bool cannotGuess = false;
    std::vector<PossibleCycles::WaitingRead> waiting;
    for (const ThreadId thread : partial.threads.ids()) {
      const PartialExecution::SymbolicThread& running = partial.threads[thread];
      if (running.action.kind == ActionKind::Decide) {
        if (Extensions moves = guessMoves(partial, thread); !moves.empty()) return moves;
        unfinished = isUndecided = true;
        cannotGuess = cannotGuess || !running.declined;
      } else if (isWaiting(running)) {
        const LocationId location = partial.locationOf(thread);
        waiting.push_back({thread, running.action.instruction, location});
        unfinished = unfinished || running.action.kind != ActionKind::Lock ||
                     partial.valueOf(partial.execution.locations[location].mo.back()) == 0U;
      }
    }
    if (const ThreadId thread = goingAhead(partial, waiting, isUndecided)) {
      Extensions moves;
      addReads(partial, thread, partial.locationOf(thread), {}, 0, moves);
      return moves;
    }
    if (cannotGuess) collector_.stop(Limit::LoadBuffering, "an address would have to be guessed");
    return unfinished ? std::optional(Extensions{}) : std::nullopt;
  }

  /// The thread whose read goes ahead with a symbol, if any. On a cycle, a plain read or a lock reads a write
  /// that happens before it, so some other read of the cycle is waiting too.
  ThreadId goingAhead(PartialExecution& partial, std::span<const PossibleCycles::WaitingRead> waiting,
                      bool isUndecided) const {
    if (cycles_ && !isUndecided) return cycles_->unsynchronisedAmong(waiting);
    for (const auto& [thread, instruction, location] : waiting) {
      const bool isLock = partial.threads[thread].action.kind == ActionKind::Lock;
      if (!prunes() ? !isLock || partial.valueOf(partial.execution.locations[location].mo.back()) == 0U
          : cat_    ? !isLock && readsOwnFuture()
                    : cycles_ && cycles_->mayRunAhead(instruction))
        return thread;
    }
    return {};
  }

  /// None if what the thread must decide has too many values.
  Extensions guessMoves(const PartialExecution& partial, ThreadId thread) const {
    const PartialExecution::SymbolicThread& running = partial.threads[thread];
    Extensions moves;
    if (running.declined) return moves;
    const auto [choice, areCells] = guessesFor(program_, footprints_, partial.terms, running);
    for (const Value value : choice.values)
      moves.push_back(
          {[=, word = choice.word](PartialExecution& next) { return next.terms.guess(word, value); }});
    if (areCells && (!moves.empty() || program_.pointersCanBeGuessed()))
      moves.push_back({[=](PartialExecution& next) { return next.threads[thread].declined = true; }});
    return moves;
  }

  void finish(PartialExecution& partial) {
    if (scope_ == Scope::Cyclic && !partial.speculated) return;
    const bool thinAir = !partial.terms.allEvaluated();
    if (!thinAir || cat_) partial.settle();
    if (cat_) return cat_->judge(partial.execution, thinAir, collector_, path_);
    if (!prunes()) {
      if (thinAir) return collector_.addIncomplete(Limit::ThinAir);
      return collector_.add(
          partial.execution, {}, [] { return false; }, [&] { return path_; });
    }
    const ConsistencyCheck check(partial.execution, model_);
    if (!check.consistent()) return;
    if (thinAir) return collector_.addIncomplete(Limit::ThinAir);
    collector_.add(
        partial.execution, check.faults(program_), [&] { return check.satisfies(Axiom::Interleaving); },
        [&] { return path_; });
  }

  const Program& program_;
  const SearchOptions& options_;
  Scope scope_;
  const MemoryModel& model_;
  MemoryModel weakModel_;
  PartialExecution::Symbolic interpreter_;
  Footprints footprints_;
  std::optional<PossibleCycles> cycles_;
  ResultCollector collector_;
  std::optional<CatJudge> cat_;
  SearchPath path_;
  std::uint64_t work_ = 0;
};

}  // namespace

Result enumerate(const Program& program, const SearchOptions& options, Scope scope) {
  return Enumerator(program, options, scope).run();
}

}  // namespace fencepost
