#include "core-lang/execution/brief_locks.hpp"

#include <set>

#include "core-lang/ir/discovery.hpp"

namespace fencepost {
namespace {

struct NoticedLock final : Discovery {
  void teach(Program& program) const override { program.lockElisionDisabled = true; }
};

}  // namespace

void checkBriefLocks(const Program& program, const Execution& execution) {
  if (!program.addressesBytes() || program.lockElisionDisabled) return;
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
    if (fails && inSpins.contains(event.source) && !inSpins.contains(id)) throw NoticedLock();
  }
}

}  // namespace fencepost
