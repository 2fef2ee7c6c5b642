#include "explorer/states/witness.hpp"

#include "axiomatic/consistency_check.hpp"
#include "core-lang/execution/layout.hpp"

namespace fencepost::states {
namespace {

class Builder {
 public:
  explicit Builder(const Program& program) : program_(program) {}

  Execution execution;

  ThreadId threadOf(const LocalState& at) {
    if (const std::optional<ThreadId> known = execution.threadNamed(at.thread.name)) return *known;
    return start(at.thread.name, at.thread.function, {});
  }

  /// False if a read has given what no write has written.
  bool add(const Deed& deed) {
    const Action& action = deed.at->action;
    const Way& way = deed.way;
    const Reply reply = way.edge == nullptr ? Reply{} : way.edge->reply;
    Event event = Event::of(action, reply.succeeded);
    event.thread = threadOf(*deed.at);
    event.spurious = way.spurious;
    if (action.kind == ActionKind::Choose || action.reads()) event.read = reply.value;
    if (action.kind == ActionKind::Join) event.source = ends_[action.thread];
    if (action.accesses()) return addAccess(deed, event);
    const EventId id = execution.events.add(event);
    if (action.kind == ActionKind::Fork) start(action.thread, action.function, id);
    if (action.kind == ActionKind::End) {
      ends_[deed.at->thread.name] = id;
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

  bool addAccess(const Deed& deed, Event event) {
    const Action& action = deed.at->action;
    event.location = locate(program_, execution, action);
    std::vector<EventId>& mo = execution.locations[event.location].mo;
    auto next = mo.end();
    for (unsigned left = deed.way.behind; left > 0 && next != mo.begin() + 1;)
      left -= merged_.contains(*--next) ? 0U : 1U;
    if (event.reads() && deed.way.edge != nullptr) {
      while (next != mo.begin() && execution.events[next[-1]].written != event.read) --next;
      if (next == mo.begin()) return false;
    }
    if (event.reads()) event.source = next[-1];
    if (event.writes())
      event.written = event.reads() && deed.way.edge != nullptr ? deed.way.edge->written : action.value;
    const EventId id = execution.events.add(event);
    if (event.writes()) mo.insert(next, id);
    if (deed.merged) merged_.insert(id);
    return true;
  }

  const Program& program_;
  std::map<ThreadName, EventId> ends_;
  std::set<EventId> merged_;
};

/// Takes a blocked thread once round its loop, if it has one. Gives where it stops.
Step goRound(const Program& program, Machine& machine, State& state, std::size_t who) {
  const Value start = state.strands[who].at->hashModuloAllocation;
  Step spin{.kind = ActionKind::Spin};
  std::vector<Way> ways;
  do {
    machine.list(state, who, ways);
    const auto way = std::ranges::find(ways, true, &Way::fresh);
    if (way == ways.end()) return state.strands[who].action();
    if (way->edge == nullptr || ++spin.count == limits::matrixEvents) return {.kind = ActionKind::Discard};
    const Merging::SymmetryBreakers& seen = way->edge->seen;
    if (seen.repeat && (!spin.instruction || !program.loops[program.code[seen.repeat].detail].finite)) {
      spin.instruction = seen.repeat;
      spin.origin = seen.repeatOrigin;
    }
    machine.take(state, who, *way);
  } while (state.strands[who].at->hashModuloAllocation != start);
  return spin.instruction ? spin : Step{.kind = ActionKind::Discard};
}

bool shows(const Fault& fault, const Suspicion& suspicion) {
  const auto isAt = [&](InstructionId origin) {
    return !origin || std::ranges::count(fault.sites, origin, &Fault::Site::origin) != 0;
  };
  return isAt(suspicion.origin) && isAt(suspicion.other) &&
         (suspicion.origin || fault.errorKind == ErrorKind::Deadlock || fault.errorKind == ErrorKind::Hang ||
          fault.errorKind == ErrorKind::Misuse);
}

void sharpen(const std::vector<const Deed*>& deeds, Lore& lessons) {
  bool blurred = false;
  bool added = false;
  bool fenced = false;
  for (const Deed* deed : deeds) {
    fenced =
        fenced || (deed->at->action.kind == ActionKind::Fence && deed->at->action.order == Order::SeqCst);
    added = added || deed->way.treatment.adds;
    if (deed->way.treatment.timing != Timing::Blurred || deed->way.writes()) continue;
    lessons.habits[deed->way.treatment.kin].timing = Timing::History;
    blurred = true;
  }
  lessons.additionsMatter = added && !blurred;
  lessons.ordersFences = fenced && !blurred;
}

}  // namespace

bool confirm(const Program& program, Model model, Machine& machine, const Suspicion& suspicion, State state,
             ResultCollector& collector, Lore& lessons) {
  std::vector<std::pair<const LocalState*, Step>> stops;
  for (std::size_t who = 0; who < state.strands.size(); ++who) {
    const LocalState* at = state.strands[who].at;
    const bool fails = at->action.kind == ActionKind::Fail || at->action.kind == ActionKind::Unsupported;
    if (fails) stops.emplace_back(at, at->action);
    if (!suspicion.origin && !state.strands[who].ended)
      stops.emplace_back(at, goRound(program, machine, state, who));
  }
  std::vector<const Deed*> deeds;
  for (DeedId id = state.lastDeed; id; id = deeds.back()->previous) deeds.push_back(&(*machine.deeds)[id]);
  std::ranges::reverse(deeds);

  Builder builder(program);
  Execution& execution = builder.execution;
  if (deeds.size() <= limits::matrixEvents &&
      std::ranges::all_of(deeds, [&](const Deed* deed) { return builder.add(*deed); })) {
    for (const auto& [at, last] : stops) {
      const ThreadId thread = builder.threadOf(*at);
      execution.threads[thread].last = last;
    }
    const ConsistencyCheck check(execution, definitionOf(model));
    const std::vector<Fault> faults = check.consistent() ? check.faults(program) : std::vector<Fault>{};
    // Any execution from another engine is shown in preference: it runs to its end.
    collector.add(
        execution, faults, [] { return false; }, [] { return SearchPath{~std::uint32_t{0}}; });
    if (std::ranges::any_of(faults, [&](const Fault& fault) { return shows(fault, suspicion); })) return true;
  }
  sharpen(deeds, lessons);
  return false;
}

}  // namespace fencepost::states
