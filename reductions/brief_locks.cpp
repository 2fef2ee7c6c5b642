#include "reductions/brief_locks.hpp"

#include <set>

namespace fencepost {

void checkBriefLocks(const Program& program, const Assumptions& assumptions, const Execution& execution) {
  if (program.asksForCounts() || assumptions.lockElisionDisabled) return;
  std::set<EventId> inSpins;
  for (const ThreadId thread : execution.threads.ids()) {
    const Step& last = execution.threads[thread].last;
    if (last.kind != ActionKind::Spin) continue;
    const std::vector<EventId> events = execution.eventsOf(thread);
    inSpins.insert(events.end() - last.count, events.end());
  }
  for (const EventId id : execution.events.ids()) {
    const Event& event = execution.events[id];
    const bool fails =
        event.kind == EventKind::Read && program.code[event.instruction].opcode == Opcode::TryLock;
    if (fails && inSpins.contains(event.source) && !inSpins.contains(id))
      throw Refinement({.lockElisionDisabled = true});
  }
}

}  // namespace fencepost
