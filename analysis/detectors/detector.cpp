#include "analysis/detectors/detector.hpp"

#include <map>

namespace fencepost {
namespace {

Operation::Kind accessKind(const Program& program, const TraceStep& step) {
  if (step.action.order == Order::Plain)
    return step.writes() ? Operation::Kind::PlainWrite : Operation::Kind::PlainRead;
  if (program.code[step.action.instruction].isMutexAccess() && step.writes())
    return step.action.reads() ? Operation::Kind::Lock : Operation::Kind::Unlock;
  if (!step.writes()) return Operation::Kind::Load;
  return step.action.reads() ? Operation::Kind::Update : Operation::Kind::Store;
}

}  // namespace

std::vector<Operation> operationsOf(const Program& program, const Trace& trace) {
  std::vector<Operation> operations;
  std::map<Address, std::set<LocationId>> parts;
  for (const TraceStep& step : trace) {
    const auto add = [&](Operation::Kind kind, LocationId location) {
      operations.push_back({kind, step.succeeded ? step.action.order : step.action.failureOrder, step.thread,
                            location, step.peer, &step});
    };
    const bool failedTry = program.code[step.action.instruction].opcode == Opcode::TryLock && !step.succeeded;
    if (step.location && !failedTry) add(accessKind(program, step), step.location);
    if (step.location) parts[step.action.address.base()].insert(step.location);
    if (step.action.kind == ActionKind::Fence) add(Operation::Kind::Fence, {});
    if (step.action.kind == ActionKind::Fork) add(Operation::Kind::Fork, {});
    if (step.action.kind == ActionKind::Join) add(Operation::Kind::Join, {});
    if (step.action.kind != ActionKind::Free) continue;
    for (const LocationId location : parts[step.action.address]) add(Operation::Kind::PlainWrite, location);
  }
  return operations;
}

}  // namespace fencepost
