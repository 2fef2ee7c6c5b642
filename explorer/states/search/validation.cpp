#include "explorer/states/search/validation.hpp"

#include "axiomatic/consistency_check.hpp"
#include "core-lang/execution/layout.hpp"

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
  std::vector<std::pair<const LocalState*, Step>> stops;
  for (const ThreadSlot thread : state.threads.ids()) {
    const LocalState* at = state.threads[thread].at;
    const bool fails = at->action.kind == ActionKind::Fail || at->action.kind == ActionKind::Unsupported;
    if (fails) stops.emplace_back(at, at->action);
    if (!counterexample.origin && !state.threads[thread].ended)
      stops.emplace_back(at, traceOneIteration(state, thread));
  }
  std::vector<const TraceStep*> trace;
  for (TraceStepId id = state.lastStep; id; id = trace.back()->previous) trace.push_back(&trace_[id]);
  std::ranges::reverse(trace);

  ExecutionBuilder builder(program_, options_.assumptions);
  Execution& execution = builder.execution;
  if (trace.size() <= limits::matrixEvents &&
      std::ranges::all_of(trace, [&](const TraceStep* traced) { return builder.add(*traced); })) {
    for (const auto& [at, last] : stops) {
      const ThreadId thread = builder.threadOf(*at);
      execution.threads[thread].last = last;
    }
    const ConsistencyCheck check(execution, definitionOf(options_.model));
    const std::vector<Fault> faults = check.consistent() ? check.faults(program_) : std::vector<Fault>{};
    // Any execution from another engine is shown in preference: it runs to its end.
    collector_.add(
        execution, faults, [] { return false; }, [] { return SearchPath{~std::uint32_t{0}}; });
    if (std::ranges::any_of(faults, [&](const Fault& fault) { return shows(fault, counterexample); }))
      return true;
  }
  refineFromTrace(trace, refinement);
  return false;
}

}  // namespace fencepost::states
