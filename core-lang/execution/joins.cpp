#include "core-lang/execution/joins.hpp"

#include <map>

#include "core-lang/ir/assumptions.hpp"

namespace fencepost {

bool findJoinFaults(const Program& program, const Execution& execution, const HappensBefore& hb,
                    std::vector<Fault>& faults) {
  if (!program.joinsOnlyOnce()) return false;
  std::map<ThreadName, EventId> claims;
  std::map<ThreadName, EventId> presumed;
  const std::size_t before = faults.size();
  for (const EventId id : execution.events.ids()) {
    const Event& event = execution.events[id];
    if (event.kind != EventKind::Join && event.kind != EventKind::Detach) continue;
    const ThreadName name = event.kind == EventKind::Join
                                ? execution.threads[execution.events[event.source].thread].name
                                : ThreadName::fromHandle(event.object.bits).value_or(ThreadName{});
    const Instruction& in = program.code[event.instruction];
    if (in.opcode == Opcode::JoinUnjoined) {
      presumed.emplace(name, id);
    } else if (in.variant != Variant::ImplicitJoin && !claims.emplace(name, id).second) {
      faults.push_back(Fault::among(execution, ErrorKind::JoinedTwice, {claims[name], id}));
    }
  }
  for (const ThreadId thread : execution.threads.ids()) {
    const Step& last = execution.threads[thread].last;
    const auto claim = last.kind == ActionKind::Join ? claims.find(last.thread) : claims.end();
    if (claim == claims.end() || program.code[last.instruction].variant == Variant::ImplicitJoin) continue;
    if (program.code[last.instruction].opcode == Opcode::JoinUnjoined)
      throw Refinement({.joinedElsewhere = {last.thread}});
    faults.push_back(Fault::among(execution, ErrorKind::JoinedTwice, {claim->second}));
    faults.back().sites.push_back({thread, last.origin, {}});
  }
  for (const auto& [name, join] : presumed) {
    const auto claim = claims.find(name);
    if (claim == claims.end()) continue;
    if (execution.events[claim->second].kind == EventKind::Detach || !hb(claim->second, join))
      throw Refinement({.joinedElsewhere = {name}});
  }
  return faults.size() != before;
}

void releaseMainThread(const Program& program, const Execution& execution) {
  for (const ThreadRecord& thread : execution.threads) {
    if (thread.last.kind != ActionKind::Join) continue;
    const Instruction& in = program.code[thread.last.instruction];
    if (in.opcode != Opcode::JoinUnjoined) continue;
    if (in.a.constant != 0 || std::ranges::any_of(execution.events, [&](const Event& event) {
          return event.kind == EventKind::Join && execution.threads[event.thread].name == thread.name &&
                 program.code[event.instruction].opcode == Opcode::Join;
        }))
      throw Refinement({.joinedElsewhere = {thread.last.thread}});
  }
}

}  // namespace fencepost
