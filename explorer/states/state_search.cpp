// The refinement loop. Each pass searches the abstract program under one precision, and starts again if a
// step breaks an assumption or a counterexample proves spurious.
//
// Invariant: unless the options stop it early, the search is `Finished` only after a whole breadth-first
// search in which no expansion was interrupted, the precision did not change, and every counterexample was
// real.
#include "explorer/states/state_search.hpp"

#include "explorer/states/search/breadth_first_search.hpp"
#include "explorer/states/search/validation.hpp"

namespace fencepost::states {
namespace {

/// Random walks find most refinements at less cost than a breadth-first search, which starts once this many
/// in a row have found none.
constexpr unsigned idleWalks = 3;
constexpr unsigned longestWalk = 500;
constexpr unsigned batchWeight = 20;

}  // namespace

class StateSearch::Driver {
 public:
  Driver(const Program& program, const SearchOptions& options)
      : program_(program),
        options_(options),
        precision_(Precision::initial(options.reductions)),
        localStates_(program, options.threadSettings()),
        collector_(program, options),
        tracer_(program, options, precision_, localStates_, &trace_),
        validator_(program, options, tracer_.system(), trace_, collector_) {
    if (!options.assumptions.reuses.empty()) precision_.addressesMatter = true;
    for (unsigned job = 0; job < options.jobs; ++job)
      expanders_.push_back(std::make_unique<Expander>(program, options, precision_, localStates_));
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

  void collectResultOf(Expander& expander) {
    ExpansionResult part = std::exchange(expander.result(), {});
    steps_ += part.steps;
    pending_.refinement.refine(part.refinement);
    if (part.unsupported) pending_.unsupported = part.unsupported;
    pending_.restarts = pending_.restarts || part.restarts;
    pending_.boundaries.merge(part.boundaries);
    pending_.reuses.merge(part.reuses);
    pending_.caveats.merge(part.caveats);
  }

  /// Applies the pending refinement and starts again. False if that would change nothing.
  bool refine() {
    if (!precision_.refine(pending_.refinement)) return false;
    pending_ = {};
    search_.reset();
    idle_ = 0;
    return true;
  }

  /// New boundaries change the threads' actions, so the caller of the engine must start it again.
  void requireKnownBoundaries() const {
    if (!pending_.boundaries.empty()) throw Refinement({.boundaries = pending_.boundaries});
  }

  /// Validates the tracer's counterexamples. At a spurious one it refines or gives up, and returns false.
  bool validateAll() {
    for (auto& [counterexample, state] : std::exchange(tracer_.result().counterexamples, {})) {
      if (validated_.contains(counterexample)) continue;
      Precision refinement;
      if (validator_.validate(counterexample, std::move(state), refinement)) {
        validated_.insert(counterexample);
        continue;
      }
      // A location may have become `racy` through the same imprecision.
      precision_.forgetRaces();
      tracer_.result() = {};
      pending_ = {.refinement = refinement};
      if (!refine()) giveUp("it may have an error that only another engine can settle");
      return false;
    }
    return true;
  }

  /// For a precision that is about to change. A race makes its location `racy`, which adds executions and may
  /// make the next trace to it spurious. So its first trace is tried now, and nothing follows if that fails.
  void validateRaces() {
    for (auto& [counterexample, state] : std::exchange(tracer_.result().counterexamples, {})) {
      Precision unused;
      if (counterexample.other && !validated_.contains(counterexample) &&
          tried_.insert(counterexample).second &&
          validator_.validate(counterexample, std::move(state), unused))
        validated_.insert(counterexample);
    }
  }

  /// Acts on what is pending. False if the states so far are of no more use.
  bool applyResult() {
    requireKnownBoundaries();
    if (precision_.needsRestart(pending_.refinement) && refine()) return false;
    // Every `Restart` comes with a refinement. A state that lacks successors must never count as expanded.
    FENCEPOST_ASSERT(!pending_.restarts);
    if (pending_.restarts) giveUp("a step was left unfinished");
    if (pending_.unsupported) giveUp(pending_.unsupported->reason);
    return status_ == Status::Unfinished;
  }

  /// One random walk. It can refine, find an error or give up, but never shows the program correct.
  void walk() {
    trace_.clear();
    std::optional<State> state;
    bool hasRefined = false;
    for (unsigned length = 0; length < longestWalk; ++length) {
      std::optional<State> next;
      std::uint64_t count = 0;
      tracer_.expand(state ? &*state : nullptr,
                     [&](const State& successor, const Fingerprint& /*key*/, bool /*fair*/) {
                       if (mixBits(++random_) % ++count == 0) next = successor;
                     });
      // After a refinement the walk goes on, to find more. But its state was made under the old precision, so
      // it is no ground for giving up.
      const bool isTrusted = !hasRefined && !precision_.needsRestart(tracer_.result().refinement);
      if (isTrusted && tracer_.result().isInterrupted() && !validateAll()) return;
      if (!isTrusted) validateRaces();
      collectResultOf(tracer_);
      if (isTrusted && !applyResult()) return;
      const bool endsWalk = pending_.refinement.isGlobal() || pending_.isInterrupted();
      requireKnownBoundaries();
      hasRefined = refine() || hasRefined;
      if (!next || endsWalk) break;
      state = std::move(next);
    }
    pending_ = {};
    if (++idle_ > idleWalks) search_.emplace(expanders_);
  }

  /// Follows the keys of `path` from the initial state and expands the last, this time with a trace. Gives
  /// that.
  std::optional<State> retrace(const std::vector<Fingerprint>& path) {
    trace_.clear();
    std::optional<State> state;
    for (std::size_t i = 0; i <= path.size(); ++i) {
      std::optional<State> next;
      tracer_.result() = {};
      tracer_.expand(state ? &*state : nullptr,
                     [&](const State& successor, const Fingerprint& key, bool /*fair*/) {
                       if (i < path.size() && key == path[i] && !next) next = successor;
                     });
      if (i < path.size()) state = std::move(next);
    }
    return state;
  }

  /// One batch of the breadth-first search.
  void advance() {
    search_->advance();
    for (const std::unique_ptr<Expander>& expander : expanders_) collectResultOf(*expander);
    const bool isTrusted = !precision_.needsRestart(pending_.refinement);
    for (const auto& [counterexample, id] : std::map(search_->counterexamples)) {
      if (validated_.contains(counterexample) || collector_.stopped() ||
          (!isTrusted && !counterexample.other))
        continue;
      retrace(search_->graph().pathTo(id));
      if (!isTrusted) {
        validateRaces();
        continue;
      }
      if (!validateAll()) return;
      if (!validated_.contains(counterexample)) return giveUp("it has an error that could not be retraced");
    }
    tracer_.result() = {};
    if (collector_.stopped() || !applyResult()) return;
    if (search_->depth > limits::turns) return giveUp("its executions go on and on");
    if (search_->isDone() && !refine()) checkTermination();
  }

  /// Looks for a state from which no fair path leads to an end. That is a hang, or is due to a group whose
  /// join waits for too much. Any other cycle may be a livelock.
  void checkTermination() {
    FENCEPOST_ASSERT(!pending_.isInterrupted());
    const StateGraph::Progress progress = search_->graph().progress();
    if (progress.onCycle && search_->hidesBlocking) pending_.refinement.showsBlocking = true;
    if (progress.trapped) {
      tracer_.system().abstraction().refineGroups();
      collectResultOf(tracer_);
    }
    if (refine()) return;
    if (progress.trapped) {
      const std::optional<State> state = stateAfter(search_->graph().pathTo(progress.trapped));
      if (Precision refinement; !state || !validator_.validateHang(*state, refinement)) {
        pending_ = {.refinement = refinement};
        if (!refine()) giveUp("it may never end");
        return;
      }
    } else if (progress.onCycle) {
      lookForLivelock(search_->graph().pathTo(progress.onCycle));
    }
    status_ = Status::Finished;
  }

  /// The cycle at the end of `path` may starve a thread, so it also looks from states on the way.
  void lookForLivelock(std::vector<Fingerprint> path) {
    for (const std::size_t length :
         std::set<std::size_t, std::greater<>>{path.size(), (path.size() + 1) / 2, 1}) {
      path.resize(length);
      const std::optional<State> state = stateAfter(path);
      if (const InstructionId loop = state ? validator_.findLivelock(*state) : InstructionId{})
        return void(pending_.caveats.emplace(Caveat::Livelock, loop));
    }
  }

  std::optional<State> stateAfter(const std::vector<Fingerprint>& path) {
    std::optional<State> state = retrace(path);
    tracer_.result() = {};
    return state;
  }

  const Program& program_;
  const SearchOptions& options_;
  Precision precision_;
  LocalStateCache localStates_;
  ResultCollector collector_;
  Trace trace_;
  Expander tracer_;  ///< The one expander that keeps a trace.
  Validator validator_;
  std::vector<std::unique_ptr<Expander>> expanders_;
  std::optional<BreadthFirstSearch> search_;  ///< None during the random walks.
  ExpansionResult pending_;                   ///< Of all expansions since the last refinement.
  std::set<AbstractCounterexample> validated_;
  std::set<AbstractCounterexample> tried_;  ///< By `validateRaces`.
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
