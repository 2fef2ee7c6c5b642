#include "explorer/states/state_search.hpp"

#include "explorer/states/abstraction/validation.hpp"
#include "explorer/states/search/breadth_first_search.hpp"

namespace fencepost::states {
namespace {

/// Random walks learn most of the lore at less cost than sweeps. They end after this many that learn nothing.
constexpr unsigned idleWalks = 3;
constexpr unsigned longestWalk = 500;
constexpr unsigned batchWeight = 20;

}  // namespace

class StateSearch::Driver {
 public:
  Driver(const Program& program, const SearchOptions& options)
      : program_(program),
        options_(options),
        localStates_(program, options.threadSettings()),
        collector_(program, options),
        tracer_(program, options.model, precision_, localStates_) {
    precision_.addressesMatter = !options.assumptions.reuses.empty();
    tracer_.machine.trace = &trace_;
    for (unsigned job = 0; job < options.jobs; ++job)
      expanders_.push_back(std::make_unique<Expander>(program, options.model, precision_, localStates_));
  }

  Status runUntil(std::uint64_t steps) {
    while (status_ == Status::Unfinished && steps_ < steps) {
      search_ ? advance() : walk();
      if (options_.monitor != nullptr && search_) options_.monitor->countStates(search_->graph().size());
      collector_.poll(batchWeight);
      if (collector_.stopped()) status_ = Status::Finished;
      if (localStates_.bytes() + (search_ ? search_->bytes() : 0) > limits::stateBytes)
        giveUp("its states take more than 2 GiB");
    }
    return status_;
  }

  Result take() {
    Result result = collector_.take();
    result.reduced = true;
    if (status_ != Status::Finished) return result;
    for (const auto& [caveat, origin] : pending_.caveats)
      result.addCaveat(caveat, program_.code[origin].position);
    result.holdsWithShortSequences = true;
    result.reuses.merge(pending_.reuses);
    result.mergedStates = search_ ? search_->graph().size() : 0;
    result.executions = search_ ? search_->finishes : 0;
    if (result.executions != 0) result.outcomes[{}] = {result.executions, true};
    return result;
  }

  std::string_view giveUpReason;

 private:
  void giveUp(const char* reason) {
    if (status_ != Status::Unfinished) return;
    status_ = Status::GivenUp;
    giveUpReason = reason;
    search_.reset();
  }

  void gather(Machine& machine) {
    ExpansionResult part = std::exchange(machine.result, {});
    steps_ += part.steps;
    pending_.refinement.absorb(part.refinement);
    if (part.unfit) pending_.unfit = part.unfit;
    pending_.boundaries.merge(part.boundaries);
    pending_.reuses.merge(part.reuses);
    pending_.caveats.merge(part.caveats);
  }

  /// Starts again with what has been learnt. False if that is nothing.
  bool refine() {
    const ExpansionResult old = std::exchange(pending_, {});
    if (!precision_.absorb(old.refinement)) return pending_ = old, false;
    search_.reset();
    idle_ = 0;
    return true;
  }

  /// Judges the suspicions that the tracer has raised. False if one has proved wrong.
  bool judge() {
    for (auto& [counterexample, state] : std::exchange(tracer_.machine.result.counterexamples, {})) {
      if (validated_.contains(counterexample)) continue;
      Precision refinement;
      if (validate(program_, options_.model, tracer_.machine, counterexample, std::move(state), collector_,
                   refinement)) {
        validated_.insert(counterexample);
        continue;
      }
      // A race may have been as false as this.
      for (auto& [locationClass, locations] : precision_.locations) locations.racy = false;
      tracer_.machine.result = {};
      pending_ = {.refinement = refinement};
      if (!refine()) giveUp("it may have an error that only another engine can settle");
      return false;
    }
    return true;
  }

  /// A race is a lesson, after which it may be harder to confirm. So it is tried when it is first seen.
  void judgeNewRaces() {
    for (auto& [counterexample, state] : std::exchange(tracer_.machine.result.counterexamples, {})) {
      Precision unused;
      if (counterexample.other && !validated_.contains(counterexample) &&
          validate(program_, options_.model, tracer_.machine, counterexample, std::move(state), collector_,
                   unused))
        validated_.insert(counterexample);
    }
  }

  /// Acts on the harvest. False if the states so far are of no more use.
  bool applyResult() {
    if (!pending_.boundaries.empty()) throw Refinement({.boundaries = pending_.boundaries});
    if (precision_.needsRestart(pending_.refinement) && refine()) return false;
    if (pending_.unfit) giveUp(pending_.unfit->reason);
    return status_ == Status::Unfinished;
  }

  void walk() {
    trace_.clear();
    std::optional<State> state;
    bool learnt = false;
    for (unsigned length = 0; length < longestWalk; ++length) {
      std::optional<State> next;
      std::uint64_t count = 0;
      tracer_.expand(state ? &*state : nullptr,
                     [&](const State& successor, const Fingerprint& /*key*/, bool /*fair*/) {
                       if (mixBits(++random_) % ++count == 0) next = successor;
                     });
      // After a lesson the walk goes on, to learn more, but it may have missed an error.
      const Precision& refinement = tracer_.machine.result.refinement;
      const bool isTrusted = !learnt && !precision_.needsRestart(refinement);
      if (isTrusted && tracer_.machine.result.unfit && !judge()) return;
      if (!isTrusted) judgeNewRaces();
      gather(tracer_.machine);
      if (isTrusted && !applyResult()) return;
      const bool endsWalk = pending_.refinement.concernsAll() || pending_.unfit;
      if (!pending_.boundaries.empty()) throw Refinement({.boundaries = pending_.boundaries});
      learnt = refine() || learnt;
      if (!next || endsWalk) break;
      state = std::move(next);
    }
    pending_ = {};
    if (++idle_ > idleWalks) search_.emplace(expanders_);
  }

  /// Expands the state at the end of `path` again, this time with deeds.
  void retrace(const std::vector<Fingerprint>& path) {
    trace_.clear();
    std::optional<State> state;
    for (std::size_t i = 0; i <= path.size(); ++i) {
      std::optional<State> next;
      tracer_.machine.result = {};
      tracer_.expand(state ? &*state : nullptr,
                     [&](const State& successor, const Fingerprint& key, bool /*fair*/) {
                       if (i < path.size() && key == path[i] && !next) next = successor;
                     });
      state = std::move(next);
    }
  }

  void advance() {
    search_->advance();
    for (const std::unique_ptr<Expander>& expander : expanders_) gather(expander->machine);
    const bool isTrusted = !precision_.needsRestart(pending_.refinement);
    for (const auto& [counterexample, id] : std::map(search_->counterexamples)) {
      if (validated_.contains(counterexample) || collector_.stopped() ||
          (!isTrusted && !counterexample.other))
        continue;
      retrace(search_->graph().pathTo(id));
      if (!isTrusted) {
        judgeNewRaces();
        continue;
      }
      if (!judge()) return;
      if (!validated_.contains(counterexample)) return giveUp("it has an error that could not be retraced");
    }
    tracer_.machine.result = {};
    if (collector_.stopped() || !applyResult()) return;
    if (search_->depth > limits::turns) return giveUp("its executions go on and on");
    if (search_->isDone() && !refine()) conclude();
  }

  /// Looks for a hang in which threads keep writing.
  void conclude() {
    const StateGraph::Progress progress = search_->graph().progress();
    if (progress.hasCycle && search_->hidesBlocking) pending_.refinement.showsBlocking = true;
    if (progress.firstNonTerminating) tracer_.machine.refineGroups(), gather(tracer_.machine);
    if (refine()) return;
    if (progress.firstNonTerminating) return giveUp("it may never end");
    status_ = Status::Finished;
  }

  const Program& program_;
  const SearchOptions& options_;
  Precision precision_;
  LocalStateCache localStates_;
  ResultCollector collector_;
  Expander tracer_;
  Trace trace_;
  std::vector<std::unique_ptr<Expander>> expanders_;
  std::optional<BreadthFirstSearch> search_;
  ExpansionResult pending_;
  std::set<AbstractCounterexample> validated_;
  Status status_ = Status::Unfinished;
  std::uint64_t steps_ = 0;
  std::uint64_t random_ = 0;
  unsigned idle_ = 0;
};

StateSearch::StateSearch(const Program& program, const SearchOptions& options)
    : driver_(std::make_unique<Driver>(program, options)) {}
StateSearch::~StateSearch() = default;
StateSearch::Status StateSearch::runUntil(std::uint64_t steps) { return driver_->runUntil(steps); }
Result StateSearch::take() { return driver_->take(); }
std::string_view StateSearch::giveUpReason() const { return driver_->giveUpReason; }

}  // namespace fencepost::states
