#include "explorer/machine/sample.hpp"

#include "base/for_each.hpp"
#include "core-lang/execution/deadlocks.hpp"
#include "explorer/generate/random.hpp"
#include "explorer/termination/termination.hpp"
#include "reductions/restoring_writes.hpp"

namespace fencepost {
namespace {

constexpr std::size_t bufferSize = 128;

/// Would a spinning thread find something new if it went round again?
bool worthRetrying(const Machine& machine, const Trace& trace, ThreadId thread) {
  std::vector<const TraceStep*> spin;
  for (auto step = trace.rbegin(); spin.size() < machine.thread(thread).action.count; ++step) {
    if (step->thread == thread) spin.push_back(&*step);
  }
  return std::ranges::any_of(spin, [&](const TraceStep* step) {
    if (!step->action.reads()) return false;
    // It would make its own write again, and read that.
    const bool readsOwnWrite = step->source && std::ranges::count(spin, &trace[step->source]) != 0;
    return step->spurious ||
           (!readsOwnWrite && machine.location(step->location).atomic.buffer.back().value != step->read);
  });
}

Move pick(const Machine& machine, std::vector<Move> moves, Random& random, bool staleReads) {
  if (machine.thread(moves.front().thread).action.kind == ActionKind::Choose)
    return moves[random.below(moves.size())];
  std::size_t index = staleReads ? 0 : moves.size() - 1;
  while (index + 1 < moves.size() && random.percent(50)) ++index;
  return moves[index];
}

/// Counts one more run, and returns whether it is the earliest so far.
bool note(Frequency& frequency, std::uint64_t seed, std::uint64_t firstSeed) {
  const bool earliest = frequency.runs++ == 0 || seed - firstSeed < frequency.firstSeed - firstSeed;
  if (earliest) frequency.firstSeed = seed;
  return earliest;
}

void record(const Program& program, const RandomRun& run, std::uint64_t seed, std::uint64_t firstSeed,
            Sample& sample) {
  const Execution& execution = run.lifted.execution;
  ++sample.runs;
  if (run.cut) sample.incomplete.insert({*run.cut, {}});
  if (!execution.state && leavesThreadsBehind(program, execution)) ++sample.finished;
  if (execution.state) {
    if (!program.condition.filter.holds(*execution.state)) return;
    ++sample.finished;
    const auto shown = std::span(*execution.state).first(program.condition.shown);
    note(sample.outcomes[{shown.begin(), shown.end()}], seed, firstSeed);
  }
  for (const ThreadRecord& thread : execution.threads) {
    if (thread.last.kind == ActionKind::Cut)
      sample.incomplete.insert({thread.last.limit, program.code[thread.last.origin].position});
  }
  std::set<FaultKey> seen;
  for (const Fault& fault : run.lifted.faults) {
    if (run.cut && (fault.errorKind == ErrorKind::Deadlock || fault.errorKind == ErrorKind::Hang)) continue;
    const auto [key, isNew] = seen.insert(FaultKey::of(program, fault));
    if (isNew && note(sample.faults[*key].frequency, seed, firstSeed))
      sample.faults[*key].finding = Finding::in(execution, fault, {});
  }
}

}  // namespace

RandomRun runRandomly(const Program& program, const ThreadSettings& threads, std::uint64_t seed,
                      bool staleReads) {
  const Machine::Settings settings{.threads = threads, .bufferSize = bufferSize};
  Machine machine(program, settings);
  Random random(seed);
  RandomRun run;
  std::vector<ThreadId> untried;
  for (bool moved = true; moved && !run.cut;) {
    moved = false;
    untried.clear();
    for (const ThreadId thread : machine.threads()) untried.push_back(thread);
    while (!moved && !untried.empty()) {
      std::swap(untried[random.below(untried.size())], untried.back());
      const ThreadId thread = untried.back();
      untried.pop_back();
      if (machine.thread(thread).action.kind == ActionKind::Spin && worthRetrying(machine, run.trace, thread))
        machine.retry(thread);
      std::vector<Move> moves = machine.movesOf(thread);
      moved = !moves.empty();
      if (moved) run.trace.add(machine.step(pick(machine, std::move(moves), random, staleReads)));
    }
    if (run.trace.size() >= limits::sampledEvents) run.cut = Limit::Events;
    if (machine.threadCount() > limits::threads) run.cut = Limit::Threads;
  }
  run.lifted = lift(program, machine, run.trace);
  checkRestoringWrites(program, *threads.assumptions, run.lifted.execution);
  std::erase_if(run.lifted.faults, [&](Fault& fault) {
    constexpr std::size_t mostStates = 2'000;
    return std::exchange(fault.isSuspected, false) &&
           (run.cut || !isStuck(termination::decideHang(program, threads, run.lifted.execution, mostStates)));
  });
  return run;
}

Sample sample(const Program& program, const SampleOptions& options) {
  Assumptions assumptions;
  const ThreadSettings threads{options.unroll, Reductions::all(), &assumptions};
  return refineUntilStable(assumptions, [&] {
    Sample result{.incomplete = {{Limit::Sample, {}}}};
    std::mutex mutex;
    forEachInParallel(options.runs, options.jobs, [&](std::uint64_t number) {
      const RandomRun run = runRandomly(program, threads, options.seed + number);
      const std::lock_guard lock(mutex);
      record(program, run, options.seed + number, options.seed, result);
      const std::optional<Limit> stop = options.monitor == nullptr ? std::nullopt : options.monitor->poll(1);
      if (stop) result.incomplete.insert({*stop, {}});
      return !stop;
    });
    return result;
  });
}

}  // namespace fencepost
