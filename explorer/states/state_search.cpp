#include "explorer/states/state_search.hpp"

#include "core-lang/ir/discovery.hpp"
#include "explorer/states/sweep.hpp"
#include "explorer/states/witness.hpp"

namespace fencepost::states {
namespace {

/// Random walks learn most of the lore at less cost than sweeps. They end after this many that learn nothing.
constexpr unsigned idleWalks = 3;
constexpr unsigned longestWalk = 500;
constexpr unsigned batchWeight = 20;

struct Boundaries final : Discovery {
  explicit Boundaries(std::set<Value> found) : keys(std::move(found)) {}
  void teach(Program& program) const override { program.boundaries.insert(keys.begin(), keys.end()); }
  std::set<Value> keys;
};

}  // namespace

class StateSearch::Driver {
 public:
  Driver(const Program& program, const SearchOptions& options)
      : program_(program),
        options_(options),
        points_(program),
        collector_(program, options),
        tracer_(program, options.model, lore_, points_) {
    lore_.addressesMatter = !program.reuses.empty();
    tracer_.machine.deeds = &deeds_;
    for (unsigned job = 0; job < options.jobs; ++job)
      expanders_.push_back(std::make_unique<Expander>(program, options.model, lore_, points_));
  }

  Status runUntil(std::uint64_t steps) {
    while (status_ == Status::Unfinished && steps_ < steps) {
      sweep_ ? advance() : walk();
      if (options_.monitor != nullptr && sweep_) options_.monitor->countStates(sweep_->graph().size());
      collector_.poll(batchWeight);
      if (collector_.stopped()) status_ = Status::Finished;
      if (points_.bytes() + (sweep_ ? sweep_->bytes() : 0) > limits::stateBytes)
        giveUp("its states take more than 2 GiB");
    }
    return status_;
  }

  Result take() {
    Result result = collector_.take();
    result.reduced = true;
    if (status_ != Status::Finished) return result;
    for (const auto& [caveat, origin] : harvest_.caveats)
      result.addCaveat(caveat, program_.code[origin].position);
    result.holdsWithShortSequences = true;
    result.reuses.merge(harvest_.reuses);
    result.mergedStates = sweep_ ? sweep_->graph().size() : 0;
    result.executions = sweep_ ? sweep_->finishes : 0;
    if (result.executions != 0) result.outcomes[{}] = {result.executions, true};
    return result;
  }

  std::string_view excuse;

 private:
  void giveUp(const char* reason) {
    if (status_ != Status::Unfinished) return;
    status_ = Status::GivenUp;
    excuse = reason;
    sweep_.reset();
  }

  void gather(Machine& machine) {
    Harvest part = std::exchange(machine.harvest, {});
    steps_ += part.steps;
    harvest_.lessons.absorb(part.lessons);
    if (part.unfit) harvest_.unfit = part.unfit;
    harvest_.boundaries.merge(part.boundaries);
    harvest_.reuses.merge(part.reuses);
    harvest_.caveats.merge(part.caveats);
  }

  /// Starts again with what has been learnt. False if that is nothing.
  bool learn() {
    const Harvest old = std::exchange(harvest_, {});
    if (!lore_.absorb(old.lessons)) return harvest_ = old, false;
    sweep_.reset();
    idle_ = 0;
    return true;
  }

  /// Judges the suspicions that the tracer has raised. False if one has proved wrong.
  bool judge() {
    for (auto& [suspicion, state] : std::exchange(tracer_.machine.harvest.suspicions, {})) {
      if (confirmed_.contains(suspicion)) continue;
      Lore lessons;
      if (confirm(program_, options_.model, tracer_.machine, suspicion, std::move(state), collector_,
                  lessons)) {
        confirmed_.insert(suspicion);
        continue;
      }
      // A race may have been as false as this.
      for (auto& [kin, habits] : lore_.habits) habits.racy = false;
      tracer_.machine.harvest = {};
      harvest_ = {.lessons = lessons};
      if (!learn()) giveUp("it may have an error that only another engine can settle");
      return false;
    }
    return true;
  }

  /// A race is a lesson, after which it may be harder to confirm. So it is tried when it is first seen.
  void judgeNewRaces() {
    for (auto& [suspicion, state] : std::exchange(tracer_.machine.harvest.suspicions, {})) {
      Lore unused;
      if (suspicion.other && !confirmed_.contains(suspicion) &&
          confirm(program_, options_.model, tracer_.machine, suspicion, std::move(state), collector_, unused))
        confirmed_.insert(suspicion);
    }
  }

  /// Acts on the harvest. False if the states so far are of no more use.
  bool reap() {
    if (!harvest_.boundaries.empty()) throw Boundaries(harvest_.boundaries);
    if (lore_.isUpsetBy(harvest_.lessons) && learn()) return false;
    if (harvest_.unfit) giveUp(harvest_.unfit->reason);
    return status_ == Status::Unfinished;
  }

  void walk() {
    deeds_.clear();
    std::optional<State> state;
    bool learnt = false;
    for (unsigned turn = 0; turn < longestWalk; ++turn) {
      std::optional<State> next;
      std::uint64_t count = 0;
      tracer_.expand(state ? &*state : nullptr,
                     [&](const State& successor, const Fingerprint& /*key*/, bool /*fresh*/) {
                       if (mixBits(++random_) % ++count == 0) next = successor;
                     });
      // After a lesson the walk goes on, to learn more, but it may have missed an error.
      const Lore& lessons = tracer_.machine.harvest.lessons;
      const bool isTrusted = !learnt && !lore_.isUpsetBy(lessons);
      if (isTrusted && tracer_.machine.harvest.unfit && !judge()) return;
      if (!isTrusted) judgeNewRaces();
      gather(tracer_.machine);
      if (isTrusted && !reap()) return;
      const bool endsWalk = harvest_.lessons.concernsAll() || harvest_.unfit;
      if (!harvest_.boundaries.empty()) throw Boundaries(harvest_.boundaries);
      learnt = learn() || learnt;
      if (!next || endsWalk) break;
      state = std::move(next);
    }
    harvest_ = {};
    if (++idle_ > idleWalks) sweep_.emplace(expanders_);
  }

  /// Expands the state at the end of `path` again, this time with deeds.
  void retrace(const std::vector<Fingerprint>& path) {
    deeds_.clear();
    std::optional<State> state;
    for (std::size_t i = 0; i <= path.size(); ++i) {
      std::optional<State> next;
      tracer_.machine.harvest = {};
      tracer_.expand(state ? &*state : nullptr,
                     [&](const State& successor, const Fingerprint& key, bool /*fresh*/) {
                       if (i < path.size() && key == path[i] && !next) next = successor;
                     });
      state = std::move(next);
    }
  }

  void advance() {
    sweep_->advance();
    for (const std::unique_ptr<Expander>& expander : expanders_) gather(expander->machine);
    const bool isTrusted = !lore_.isUpsetBy(harvest_.lessons);
    for (const auto& [suspicion, id] : std::map(sweep_->suspicions)) {
      if (confirmed_.contains(suspicion) || collector_.stopped() || (!isTrusted && !suspicion.other))
        continue;
      retrace(sweep_->graph().pathTo(id));
      if (!isTrusted) {
        judgeNewRaces();
        continue;
      }
      if (!judge()) return;
      if (!confirmed_.contains(suspicion)) return giveUp("it has an error that could not be retraced");
    }
    tracer_.machine.harvest = {};
    if (collector_.stopped() || !reap()) return;
    if (sweep_->depth > limits::turns) return giveUp("its executions go on and on");
    if (sweep_->isDone() && !learn()) conclude();
  }

  /// Looks for a hang in which threads keep writing.
  void conclude() {
    const StateGraph::Progress progress = sweep_->graph().progress();
    if (progress.hasCycle && sweep_->hidesBlocking) harvest_.lessons.showsBlocking = true;
    if (progress.doomed) tracer_.machine.regroup(), gather(tracer_.machine);
    if (learn()) return;
    if (progress.doomed) return giveUp("it may never end");
    status_ = Status::Finished;
  }

  const Program& program_;
  const SearchOptions& options_;
  Lore lore_;
  LocalStateCache points_;
  ResultCollector collector_;
  Expander tracer_;
  Deeds deeds_;
  std::vector<std::unique_ptr<Expander>> expanders_;
  std::optional<Sweep> sweep_;
  Harvest harvest_;
  std::set<Suspicion> confirmed_;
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
std::string_view StateSearch::excuse() const { return driver_->excuse; }

}  // namespace fencepost::states
