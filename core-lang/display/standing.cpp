#include "core-lang/display/standing.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "core-lang/display/naming.hpp"
#include "core-lang/execution/waiter_sets.hpp"

namespace fencepost {
namespace {

/// The update that took `mutex` last.
EventId lastLock(const Execution& execution, Address mutex) {
  const auto location = std::ranges::find(execution.locations, mutex, &Location::address);
  return location == execution.locations.end() || location->mo.size() == 1 ? EventId{} : location->mo.back();
}

/// If the thread spins on a reader-writer lock: the event with which a thread that still holds it took it.
/// One that is stuck itself comes first.
EventId sharedLockAwaitedBy(const Program& program, const Execution& execution, ThreadId thread) {
  const Step& last = execution.threads[thread].last;
  const std::vector<EventId> own = execution.eventsOf(thread);
  if (last.kind != ActionKind::Spin || own.empty() || !triesSharedLock(program, execution.events[own.back()]))
    return {};
  std::map<ThreadId, std::vector<EventId>> held;
  for (const EventId id : execution.locations[execution.events[own.back()].location].mo) {
    const Event& event = execution.events[id];
    if (event.kind != EventKind::Update || event.read == event.written) continue;
    std::vector<EventId>& locks = held[event.thread];
    if (triesSharedLock(program, event)) {
      locks.push_back(id);
    } else if (!locks.empty()) {
      locks.pop_back();
    }
  }
  EventId lock;
  for (const auto& [holder, locks] : held) {
    if (!locks.empty() && (!lock || execution.threads[holder].last.kind != ActionKind::End))
      lock = locks.front();
  }
  return lock;
}

}  // namespace

std::string lineName(const Program& program, Position position) {
  const std::string& path = program.files[position.file].path();
  return position.file == FileId(0) ? fmt::format("line {}", position.line)
                                    : fmt::format("{}:{}", path.substr(path.rfind('/') + 1), position.line);
}

std::string lineName(const Program& program, const Event& event) {
  return lineName(program, program.code[event.origin].position);
}

Standing standingOf(const Program& program, const Execution& execution, ThreadId thread) {
  const Step& last = execution.threads[thread].last;
  // The witness of an error can end before this thread has stopped.
  if (!last.instruction) return {"runs"};
  if (const std::optional<ThreadId> other = execution.threadNamed(last.thread);
      other && last.kind == ActionKind::Join)
    return {fmt::format("waits for {} to end", threadName(program, *other)), *other};
  if (const EventId lock = last.kind == ActionKind::Lock ? lastLock(execution, last.address)
                                                         : sharedLockAwaitedBy(program, execution, thread)) {
    const Event& taken = execution.events[lock];
    return {
        "waits for " + (last.kind == ActionKind::Lock ? locationName(program, execution, taken.location)
                                                      : waitedObjectName(program, execution, taken.location)),
        taken.thread, lock};
  }
  // A library call blocks by spinning in a loop of its own.
  const Instruction& in = program.code[last.instruction];
  const bool blocks = in.opcode == Opcode::RepeatLoop ? program.loops[in.loop()].finite : in.modelled;
  if (last.kind == ActionKind::Cut || (last.kind == ActionKind::Spin && !blocks)) return {"keeps looping"};
  if (last.kind == ActionKind::Fail) return {"fails"};
  const EventId sleep = unendedSleepOf(program, execution, thread);
  return {sleep ? "waits on " + waitedObjectName(program, execution, execution.events[sleep].location)
                : "waits"};
}

std::string standingText(const Program& program, const Execution& execution, ThreadId thread) {
  const Standing standing = standingOf(program, execution, thread);
  return !standing.lock ? standing.text
                        : fmt::format("{}, which {} has held since {}", standing.text,
                                      threadName(program, standing.awaited),
                                      lineName(program, execution.events[standing.lock]));
}

std::string stuckSuffix(const Program& program, const Execution& execution, const Fault& fault,
                        const Fault::Site& site) {
  if (fault.errorKind != ErrorKind::Deadlock && fault.errorKind != ErrorKind::Hang) return "";
  return standingOf(program, execution, site.thread).text.starts_with("waits") ? " (waits)"
                                                                               : " (keeps looping)";
}

bool triesSharedLock(const Program& program, const Event& event) {
  const LabelId label =
      event.location && event.instruction ? program.code[event.instruction].label : LabelId{};
  return label && program.labels[label].starts_with("lock for ");
}

std::vector<ThreadId> waitCycleFrom(const Program& program, const Execution& execution, ThreadId thread) {
  std::vector<ThreadId> chain;
  while (thread && std::ranges::count(chain, thread) == 0) {
    chain.push_back(thread);
    thread = standingOf(program, execution, thread).awaited;
  }
  return {std::ranges::find(chain, thread), chain.end()};
}

}  // namespace fencepost
