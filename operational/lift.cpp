#include "operational/lift.hpp"

#include "core-lang/execution/lifetimes.hpp"

namespace fencepost {
namespace {

FinalState finalState(const Program& program, const Machine& machine) {
  const auto inRegister = [&](ObservableId id) {
    const Observable& observable = program.condition.observables[id];
    Value value = 0;
    for (const ThreadId thread : machine.threads()) {
      const Thread& code = machine.thread(thread).code;
      if (code.function == observable.thread) value = code.registers[observable.holder.get()];
    }
    return value;
  };
  const auto inCell = [&](ObservableId id) {
    const Address address = program.condition.observables[id].address;
    for (const LocationId cell : machine.locations()) {
      if (machine.location(cell).extent.address == address)
        return machine.location(cell).atomic.buffer.back().value;
    }
    return program.initialValue(address, 1);
  };
  FinalState state;
  observe(program.condition, state, inRegister, inCell);
  return state;
}

}  // namespace

std::vector<EventId> Lifted::seqCstOrder() const {
  std::vector<EventId> order;
  for (const EventId id : events) {
    if (execution.events[id].order == Order::SeqCst) order.push_back(id);
  }
  return order;
}

Lifted lift(const Program& program, const Machine& machine, const Trace& trace) {
  Lifted lifted;
  Execution& execution = lifted.execution;
  execution.events.reserve(trace.size() + 4 * machine.threadCount());
  // The start of thread number n is event number n.
  for (const ThreadId id : machine.threads()) {
    execution.threads.add({machine.thread(id).code.name, machine.thread(id).code.function,
                           machine.thread(id).action, machine.thread(id).code.observations});
    execution.events.add({.kind = EventKind::Start, .thread = id});
  }
  for (const LocationId id : machine.locations()) {
    const Extent extent = machine.location(id).extent;
    execution.addLocation(program, extent.address, extent.width);
  }
  for (const TraceStep& step : trace) {
    Event event = Event::of(step.action, step.succeeded);
    event.thread = step.thread;
    event.location = step.location;
    event.spurious = step.spurious;
    if (step.overlaid) event.loads = LoadUse::Copy;
    if (event.kind != EventKind::Allocate) event.read = step.read;
    if (event.reads())
      event.source = step.source ? lifted.events[step.source] : execution.locations[step.location].mo.front();
    if (event.writes()) event.written = step.written;
    const EventId id = execution.events.add(event);
    lifted.events.add(id);
    if (event.writes()) execution.locations[step.location].mo.push_back(id);
    if (event.kind == EventKind::Fork) execution.events[EventId(step.peer.get())].source = id;
    for (const StepId other : step.races)
      lifted.faults.push_back(Fault::among(execution, ErrorKind::DataRace, {lifted.events[other], id}));
  }
  Table<ThreadId, EventId> ends;
  for (const ThreadId id : machine.threads()) {
    const Action& last = machine.thread(id).action;
    ends.add(last.kind == ActionKind::End ? execution.events.add({.kind = EventKind::End,
                                                                  .thread = id,
                                                                  .instruction = last.instruction,
                                                                  .origin = last.origin})
                                          : EventId{});
  }
  for (const StepId id : trace.ids()) {
    if (trace[id].action.kind == ActionKind::Join)
      execution.events[lifted.events[id]].source = ends[trace[id].peer];
  }
  if (execution.allThreadsEnded()) execution.state = finalState(program, machine);

  const auto stepOf = [&](EventId event) -> const TraceStep& {
    return trace[StepId(event.get() - lifted.events.front().get())];
  };
  const HappensBefore hb = [&](EventId a, EventId b) {
    return stepOf(b).clock.covers(stepOf(a).clock.of(stepOf(a).thread));
  };
  findMemoryFaults(program, execution, hb, lifted.faults);
  findThreadFaults(program, execution, hb, lifted.faults);
  return lifted;
}

}  // namespace fencepost
