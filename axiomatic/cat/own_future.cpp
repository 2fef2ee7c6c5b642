#include "axiomatic/cat/own_future.hpp"

#include <algorithm>

#include "axiomatic/cat/evaluator.hpp"

namespace fencepost::cat {
namespace {

/// One event for each kind of access that the code can make and a model can tell apart.
std::vector<Event> kindsOfAccess(const Program& program, Code& samples) {
  std::vector<Event> kinds;
  std::set<std::tuple<EventKind, Order, Order, Opcode, bool, bool>> seen;
  const auto add = [&](const Instruction& in, EventKind kind, Order order) {
    if (seen.emplace(kind, order, in.order, in.opcode, in.operation == Operator::Replace,
                     in.consumesIf(kind != EventKind::Read))
            .second)
      kinds.push_back({.kind = kind,
                       .order = order,
                       .thread = ThreadId(0),
                       .location = LocationId(0),
                       .instruction = samples.add(in)});
  };
  for (const Instruction& in : program.code) {
    if (!in.isAccess()) continue;
    add(in, !in.writes() ? EventKind::Read : in.reads() ? EventKind::Update : EventKind::Write, in.order);
    if (in.opcode == Opcode::CompareExchange) add(in, EventKind::Read, in.failureOrder);
  }
  return kinds;
}

bool hasUnsequencedWrite(const Program& program) {
  return std::ranges::any_of(program.code, [&](const Instruction& in) {
    return in.writes() && std::ranges::any_of(program.unsequenced, [&](const Operands& operands) {
             return operands.separate(operands.start, in.serial);
           });
  });
}

}  // namespace

bool barsOwnFuture(const Model& model, const Program& program) {
  if (model.leavesOperandsUnsequenced && hasUnsequencedWrite(program)) return false;
  Program samples;
  const std::vector<Event> kinds = kindsOfAccess(program, samples.code);
  Evaluator evaluator(model, samples);
  // The first event reads the last.
  const auto rejects = [&](std::initializer_list<Event> events, bool reversesWrites) {
    Execution execution;
    execution.threads.add({});
    std::vector<EventId>& mo = execution.locations[execution.addLocation(samples, {}, 1)].mo;
    for (const Event& event : events) {
      const EventId id = execution.events.add(event);
      if (event.writes()) mo.insert(reversesWrites ? mo.begin() + 1 : mo.end(), id);
    }
    execution.events[EventId(1)].source = EventId(events.size());
    evaluator.load(execution);
    return !std::ranges::all_of(model.pruning, [&](const Check& check) { return evaluator.holds(check); });
  };
  for (const Event& read : kinds) {
    if (!read.reads()) continue;
    if (read.writes() && !rejects({read}, false)) return false;
    for (const Event& write : kinds) {
      if (write.writes() && !(rejects({read, write}, false) && rejects({read, write}, true))) return false;
    }
  }
  return true;
}

}  // namespace fencepost::cat
