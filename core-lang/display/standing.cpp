#include "core-lang/display/standing.hpp"

#include <algorithm>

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
  if (const std::optional<ThreadId> other = execution.threadNamed(last.thread);
      other && last.kind == ActionKind::Join)
    return {fmt::format("waits for {} to end", threadName(program, *other)), *other};
  if (const EventId lock = last.kind == ActionKind::Lock ? lastLock(execution, last.address) : EventId{}) {
    const Event& taken = execution.events[lock];
    return {"waits for " + locationName(program, execution, taken.location), taken.thread, lock};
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

std::vector<ThreadId> waitCycleFrom(const Program& program, const Execution& execution, ThreadId thread) {
  std::vector<ThreadId> chain;
  while (thread && std::ranges::count(chain, thread) == 0) {
    chain.push_back(thread);
    thread = standingOf(program, execution, thread).awaited;
  }
  return {std::ranges::find(chain, thread), chain.end()};
}

}  // namespace fencepost
