#include "explorer/states/search/validation.hpp"

#include "axiomatic/consistency_check.hpp"
#include "core-lang/execution/deadlocks.hpp"
#include "core-lang/execution/joins.hpp"
#include "core-lang/execution/layout.hpp"
#include "explorer/termination/termination.hpp"

namespace fencepost::states {
namespace {

class ExecutionBuilder {
 public:
  ExecutionBuilder(const Program& program, const Assumptions& assumptions)
      : program_(program), assumptions_(assumptions) {}

  Execution execution;

  ThreadId threadOf(const LocalState& at) {
    if (const std::optional<ThreadId> known = execution.threadNamed(at.thread.name)) return *known;
    return start(at.thread.name, at.thread.function, {});
  }

  /// False if a read has given what no write has written.
  bool add(const TraceStep& traced) {
    const Action& action = traced.at->action;
    const Transition& transition = traced.transition;
    const Reply reply = transition.step == nullptr ? Reply{} : transition.step->reply;
    Event event = Event::of(action, reply.succeeded);
    event.thread = threadOf(*traced.at);
    event.spurious = transition.spurious;
    if (action.kind == ActionKind::Choose || action.reads()) event.read = reply.value;
    if (action.kind == ActionKind::Join) event.source = ends_[action.thread];
    if (action.accesses()) return addAccess(traced, event);
    const EventId id = execution.events.add(event);
    if (action.kind == ActionKind::Fork) start(action.thread, action.function, id);
    if (action.kind == ActionKind::End) {
      ends_[traced.at->thread.name] = id;
      execution.threads[event.thread].last = action;
    }
    return true;
  }

 private:
  /// A thread counts as dropped where the execution ends, unless it is said to have stopped.
  ThreadId start(ThreadName name, FunctionId function, EventId fork) {
    const ThreadId id = execution.threads.add({name, function, {.kind = ActionKind::Discard}, {}});
    execution.events.add({.kind = EventKind::Start, .thread = id, .source = fork});
    return id;
  }

  bool addAccess(const TraceStep& traced, Event event) {
    const Action& action = traced.at->action;
    event.location = locate(program_, assumptions_, execution, action);
    std::vector<EventId>& mo = execution.locations[event.location].mo;
    auto next = mo.end();
    for (std::size_t left = countOf(traced.transition.age); left > 0 && next != mo.begin() + 1;)
      left -= merged_.contains(*--next) ? 0U : 1U;
    // A read from a set of values names no message, so it takes the latest write with its value.
    if (event.reads() && traced.transition.step != nullptr) {
      while (next != mo.begin() && execution.events[next[-1]].written != event.read) --next;
      if (next == mo.begin()) return false;
    }
    if (event.reads()) event.source = next[-1];
    if (event.writes())
      event.written =
          event.reads() && traced.transition.step != nullptr ? traced.transition.step->written : action.value;
    const EventId id = execution.events.add(event);
    if (event.writes()) mo.insert(next, id);
    if (traced.merged) merged_.insert(id);
    return true;
  }

  const Program& program_;
  const Assumptions& assumptions_;
  std::map<ThreadName, EventId> ends_;
  std::set<EventId> merged_;
};

bool shows(const Fault& fault, const AbstractCounterexample& counterexample) {
  const auto isAt = [&](InstructionId origin) {
    return !origin || std::ranges::count(fault.sites, origin, &Fault::Site::origin) != 0;
  };
  return isAt(counterexample.origin) && isAt(counterexample.other) &&
         (counterexample.origin || fault.errorKind == ErrorKind::Deadlock ||
          fault.errorKind == ErrorKind::Hang || fault.errorKind == ErrorKind::Misuse);
}

/// Refines the over-approximations that the trace has used: sets of values first, and the others if it has
/// none.
void refineFromTrace(const std::vector<const TraceStep*>& trace, Precision& refinement) {
  bool readsValueSet = false;
  bool added = false;
  bool hasScFence = false;
  for (const TraceStep* traced : trace) {
    hasScFence = hasScFence ||
                 (traced->at->action.kind == ActionKind::Fence && traced->at->action.order == Order::SeqCst);
    added = added || traced->transition.access.commutingAddition;
    if (traced->transition.access.history != HistoryMode::ValueSet || traced->transition.writes()) continue;
    refinement.locations[traced->transition.access.locationClass].history = HistoryMode::Full;
    readsValueSet = true;
  }
  refinement.additionsMatter = added && !readsValueSet;
  refinement.ordersFences = hasScFence && !readsValueSet;
}

/// Private clocks forget the time that another thread has slept or timed out for. So the C++ library may have
/// found a deadline still to come, when it has passed.
bool mayMisreadClock(const std::vector<const TraceStep*>& trace) {
  bool hasTimePassed = false;
  bool isRead = false;
  for (const TraceStep* traced : trace) {
    const LocalStep* step = traced->transition.step;
    hasTimePassed = hasTimePassed || (step != nullptr && step->advancesClock);
    isRead = isRead || (step != nullptr && step->libraryReadsClock);
  }
  return hasTimePassed && isRead;
}

}  // namespace

/// Takes a blocked thread through one iteration of its spin, if it has one. Gives the step at which it stops.
Step Validator::traceOneIteration(State& state, ThreadSlot thread) {
  const Value start = state.threads[thread].at->hashModuloAllocation;
  Step spin{.kind = ActionKind::Spin};
  std::vector<Transition> transitions;
  do {
    system_.list(state, thread, transitions);
    const auto transition = std::ranges::find(transitions, true, &Transition::fair);
    if (transition == transitions.end()) return state.threads[thread].action();
    if (transition->step == nullptr || ++spin.count == limits::matrixEvents)
      return {.kind = ActionKind::Discard};
    const PointerTracking::SymmetryBreakers& breakers = transition->step->seen;
    if (breakers.repeat &&
        (!spin.instruction || !program_.loops[program_.code[breakers.repeat].loop()].finite)) {
      spin.instruction = breakers.repeat;
      spin.origin = breakers.repeatOrigin;
    }
    system_.take(state, thread, *transition);
  } while (state.threads[thread].at->hashModuloAllocation != start);
  return spin.instruction ? spin : Step{.kind = ActionKind::Discard};
}

bool Validator::validate(const AbstractCounterexample& counterexample, State state, Precision& refinement) {
  const State stuck = state;
  Stops stops;
  for (const ThreadSlot thread : state.threads.ids()) {
    const LocalState* at = state.threads[thread].at;
    const bool fails = at->action.kind == ActionKind::Fail || at->action.kind == ActionKind::Unsupported;
    if (fails) stops.emplace_back(at, at->action);
    if (!counterexample.origin && !state.threads[thread].ended)
      stops.emplace_back(at, traceOneIteration(state, thread));
  }
  const Steps steps = stepsTo(state);
  if (const std::optional<Execution> execution = executionOf(steps, stops)) {
    const ConsistencyCheck check(*execution, definitionOf(options_.model));
    std::vector<Fault> faults = check.consistent() ? check.faults(program_) : std::vector<Fault>{};
    const auto suspected = std::ranges::find_if(faults, &Fault::isSuspected);
    if (suspected != faults.end()) {
      suspected->isSuspected = false;
      if (!isHang(state, *execution)) faults.erase(suspected);
    }
    report(*execution, faults);
    if (std::ranges::any_of(faults, [&](const Fault& fault) { return shows(fault, counterexample); }))
      return true;
  }
  // One iteration does not show a thread that is stuck in a longer cycle.
  if (!counterexample.origin) return validateHang(stuck, refinement);
  refineFromTrace(steps, refinement);
  return false;
}

bool Validator::validateHang(const State& state, Precision& refinement) {
  const std::optional<Execution> execution = executionAt(state);
  if (!execution || !ConsistencyCheck(*execution, definitionOf(options_.model)).consistent() ||
      !isHang(state, *execution)) {
    refineFromTrace(stepsTo(state), refinement);
    return false;
  }
  Fault hang{.errorKind = ErrorKind::Hang};
  for (const ThreadId thread : execution->threads.ids()) {
    const Step& last = execution->threads[thread].last;
    if (last.kind != ActionKind::End) hang.sites.push_back({thread, last.origin, {}});
  }
  report(*execution, std::span(&hang, 1));
  return true;
}

InstructionId Validator::findLivelock(const State& state) {
  const std::optional<Execution> execution = executionAt(state);
  if (!execution) return {};
  const InstructionId loop = termination::findLivelock(program_, options_.threadSettings(),
                                                       {*execution, threadsAt(state, *execution)});
  return loop && ConsistencyCheck(*execution, definitionOf(options_.model)).consistent() ? loop
                                                                                         : InstructionId{};
}

/// May throw a `Refinement`, as `releaseMainThread` does.
bool Validator::isHang(const State& state, const Execution& execution) const {
  if (leavesThreadsBehind(program_, execution) ||
      !isStuck(termination::decideHang(program_, options_.threadSettings(),
                                       {execution, threadsAt(state, execution)}, limits::statesAfterSpin)))
    return false;
  releaseMainThread(program_, execution);
  return true;
}

/// Any execution from another engine is shown in preference: it runs to its end.
void Validator::report(const Execution& execution, std::span<const Fault> faults) {
  collector_.addErrors(execution, faults, [] { return SearchPath{~std::uint32_t{0}}; });
}

auto Validator::stepsTo(const State& state) const -> Steps {
  Steps steps;
  for (TraceStepId id = state.lastStep; id; id = steps.back()->previous) steps.push_back(&trace_[id]);
  std::ranges::reverse(steps);
  return steps;
}

/// Nothing if the steps are too many, or are not known to be possible.
std::optional<Execution> Validator::executionOf(const Steps& steps, const Stops& stops) const {
  ExecutionBuilder builder(program_, options_.assumptions);
  if (steps.size() > limits::matrixEvents || mayMisreadClock(steps) ||
      !std::ranges::all_of(steps, [&](const TraceStep* traced) { return builder.add(*traced); }))
    return std::nullopt;
  for (const auto& [at, last] : stops) {
    const ThreadId thread = builder.threadOf(*at);
    builder.execution.threads[thread].last = last;
  }
  return std::move(builder.execution);
}

/// Each thread that could go on is taken to spin.
std::optional<Execution> Validator::executionAt(const State& state) const {
  Stops stops;
  for (const ThreadState& self : state.threads) {
    if (self.ended) continue;
    Step& last = stops.emplace_back(self.at, self.action()).second;
    if (last.kind != ActionKind::Lock && last.kind != ActionKind::Join)
      last.kind = ActionKind::Spin, last.count = 0;
  }
  return executionOf(stepsTo(state), stops);
}

Table<ThreadId, termination::StoppedThread> Validator::threadsAt(const State& state,
                                                                 const Execution& execution) const {
  std::map<ThreadName, const LocalState*> last;
  for (const TraceStep* traced : stepsTo(state)) last[traced->at->thread.name] = traced->at;
  for (const ThreadState& self : state.threads) last[self.name()] = self.at;
  Table<ThreadId, termination::StoppedThread> threads;
  for (const ThreadRecord& thread : execution.threads)
    threads.add({last.at(thread.name)->thread, last.at(thread.name)->action});
  return threads;
}

}  // namespace fencepost::states
