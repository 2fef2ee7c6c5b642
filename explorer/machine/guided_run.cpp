#include "explorer/machine/guided_run.hpp"

#include <algorithm>

#include "core-lang/display/event_order.hpp"

namespace fencepost {

GuidedRun::GuidedRun(const Program& program, const Execution& execution, const SearchOptions& search)
    : execution_(execution),
      settings_{{}, search.threadSettings()},
      order_(displayOrder(execution)),
      isDone_(execution.events.size()) {
  std::erase_if(order_, [&](EventId id) {
    return execution.events[id].kind == EventKind::Start || execution.events[id].kind == EventKind::End;
  });
  try {
    exists_ = extend(Machine(program, settings_));
  } catch (const Refinement&) {
    // The machine would need other assumptions than the execution was made under.
    stages_.clear();
  }
}

/// Writes enter a buffer in the order of `mo`.
bool GuidedRun::isNext(EventId id) const {
  const Event& event = execution_.events[id];
  if (!event.writes()) return true;
  const EventId before = *(std::ranges::find(execution_.locations[event.location].mo, id) - 1);
  return isDone_[before] || !execution_.events[before].thread;
}

bool GuidedRun::matches(const TraceStep& step, const Event& event) const {
  if (step.action.instruction != event.instruction ||
      eventKindOf(step.action.kind, step.succeeded) != event.kind)
    return false;
  if (event.kind == EventKind::Choice) return step.read == event.read;
  if (!event.reads()) return true;
  return step.source ? stages_[step.source].event == event.source : !execution_.events[event.source].thread;
}

bool GuidedRun::extend(const Machine& machine) {
  constexpr std::size_t mostStates = 5000;
  if (stages_.size() == order_.size()) return true;
  if (seen_.size() == mostStates || !seen_.insert(machine.fingerprint()).second) return false;
  std::set<ThreadId> tried;
  for (const EventId id : order_) {
    const Event& event = execution_.events[id];
    if (isDone_[id] || !tried.insert(event.thread).second || !isNext(id)) continue;
    std::vector<Move> moves;
    for (const ThreadId thread : machine.threads()) {
      if (machine.thread(thread).code.name == execution_.threads[event.thread].name)
        moves = machine.movesOf(thread);
    }
    for (const Move& move : moves) {
      Machine after = machine;
      const TraceStep step = after.step(move);
      if (!matches(step, event)) continue;
      std::vector<std::size_t> readable;
      if (event.reads()) std::ranges::transform(moves, std::back_inserter(readable), &Move::element);
      stages_.add({id, step, std::move(readable), after});
      isDone_[id] = true;
      if (extend(after)) return true;
      isDone_[id] = false;
      stages_.pop_back();
    }
  }
  return false;
}

}  // namespace fencepost
