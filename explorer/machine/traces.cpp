#include "explorer/machine/traces.hpp"

#include <unordered_set>

#include "axiomatic/consistency_check.hpp"
#include "explorer/result_collector.hpp"

namespace fencepost {
namespace {

class TraceExplorer {
 public:
  TraceExplorer(const Program& program, const SearchOptions& options, const TraceSearch& traces)
      : program_(program),
        traces_(traces),
        settings_{traces.rules, options.threadSettings()},
        collector_(program, options) {}

  Result run() {
    enter(Machine(program_, settings_), {});
    while (!stack_.empty() && !collector_.stopped()) {
      Level& level = stack_.back();
      trace_.resize(stack_.size() - 1);
      if (level.moves.empty()) {
        stack_.pop_back();
        continue;
      }
      Machine machine = level.machine;
      trace_.add(machine.step(level.moves.back()));
      level.moves.pop_back();
      const Fingerprint order = orderAfter(level.order);
      Fingerprint key = machine.fingerprint();
      key += order;
      if (states_.insert(key).second) enter(std::move(machine), order);
    }
    return collector_.take();
  }

 private:
  struct Level {
    Machine machine;
    Fingerprint order;
    std::vector<Move> moves;
  };

  /// Adds the last step to the part of the order of steps that is to be distinguished.
  Fingerprint orderAfter(Fingerprint order) const {
    const TraceStep& step = trace_.back();
    const Order used = step.succeeded ? step.action.order : step.action.failureOrder;
    if (traces_.distinguish == Distinguish::SeqCstOrders && used == Order::SeqCst)
      order.add(step.thread.get());
    if (traces_.distinguish == Distinguish::AccessOrders && step.location) {
      Fingerprint place;
      place.add(step.action.address.bits);
      place.add(step.thread.get());
      place.add(static_cast<std::uint64_t>(std::ranges::count(trace_, step.location, &TraceStep::location)));
      order += place;
    }
    return order;
  }

  void enter(Machine machine, Fingerprint order) {
    collector_.poll();
    if (states_.size() > traces_.maxStates) return collector_.stop(Limit::States);
    if (trace_.size() > limits::matrixEvents) return collector_.stop(Limit::Events);
    if (machine.threadCount() > limits::threads) return collector_.stop(Limit::Threads);
    std::vector<Move> moves;
    for (const ThreadId thread : machine.threads()) {
      const std::vector<Move> own = machine.movesOf(thread);
      moves.insert(moves.begin(), own.begin(), own.end());
    }
    if (moves.empty()) return finish(machine);
    stack_.push_back({std::move(machine), order, std::move(moves)});
  }

  void finish(const Machine& machine) {
    const Lifted lifted = lift(program_, machine, trace_);
    const Execution& execution = lifted.execution;
    if (execution.state && !program_.condition.filter.holds(*execution.state)) return;
    if (traces_.visitor) traces_.visitor(trace_, lifted);
    if (!executions_.insert(fingerprintOf(execution)).second) return;
    const auto isInterleaving = [&] {
      return std::ranges::none_of(trace_, &TraceStep::stale) ||
             ConsistencyCheck(execution, definitionOf(Model::Sc)).consistent();
    };
    collector_.add(execution, lifted.faults, isInterleaving, [] { return SearchPath{}; });
  }

  const Program& program_;
  const TraceSearch& traces_;
  Machine::Settings settings_;
  ResultCollector collector_;
  std::vector<Level> stack_;
  Trace trace_;
  std::unordered_set<Fingerprint, Fingerprint::Hash> states_;
  std::unordered_set<Fingerprint, Fingerprint::Hash> executions_;
};

}  // namespace

Result exploreTraces(const Program& program, const SearchOptions& options, const TraceSearch& traces) {
  return TraceExplorer(program, options, traces).run();
}

Fingerprint fingerprintOf(const Execution& execution, const std::vector<EventId>& sequence) {
  Fingerprint print;
  for (const Value item : identityOf(execution, sequence)) print.add(item);
  return print;
}

}  // namespace fencepost
