#include "explorer/enumerate/partial_execution.hpp"

#include "base/invariant.hpp"
#include "core-lang/execution/mixed_sizes.hpp"

namespace fencepost {

PartialExecution::PartialExecution(const Program& program, const Assumptions& assumptions,
                                   const Symbolic& interpreter)
    : program_(&program), assumptions_(&assumptions), interpreter_(&interpreter) {
  for (std::uint32_t i = 0; i < program.roots.size(); ++i) spawn(interpreter.rootFork(i), {});
}

void PartialExecution::addDeclaredLocations() {
  constexpr Value mostCells = 16;
  Step access;
  access.width = 1;
  for (const Global& global : program_->globals) {
    for (Value offset = 0; offset < global.size && global.size <= mostCells; ++offset) {
      access.address = global.address + offset;
      locationOf(access);
    }
  }
}

LocationId PartialExecution::locationOf(ThreadId thread) { return locationOf(threads[thread].action); }

LocationId PartialExecution::locationOf(const Step& access) {
  const LocationId location = locate(*program_, *assumptions_, execution, access);
  if (words_.size() < execution.events.size()) {
    const Word initial{execution.events.back().written};
    words_.add({{}, initial, initial});
  }
  return location;
}

// Where `hb` orders two writes, they were added in that order. Where it does not, the execution is an error.
std::optional<Value> PartialExecution::overlaidValue(EventId write) const {
  if (assumptions_->boundaries.empty()) return std::nullopt;
  const LocationId own = execution.events[write].location;
  std::set<EventId> later;
  for (const LocationId other : execution.locations.ids()) {
    const EventId last = execution.locations[other].mo.back();
    if (other != own && extentOf(other).overlaps(extentOf(own)) && execution.events[last].thread &&
        (last > write || !execution.events[write].thread))
      later.insert(last);
  }
  if (later.empty()) return std::nullopt;
  Value value = valueOf(write).value_or(0);
  for (const EventId each : later)
    value = overlaid(*program_, extentOf(own), value, extentOf(execution.events[each].location),
                     valueOf(each).value_or(0));
  return value;
}

EventId PartialExecution::append(ThreadId thread, Event event) {
  event.thread = thread;
  if (event.location && (speculated || (event.reads() && !event.source)) &&
      !assumptions_->boundaries.empty()) {
    for (const LocationId other : execution.locations.ids())
      mixesSizesOnCycle = mixesSizesOnCycle ||
                          (other != event.location && extentOf(other).overlaps(extentOf(event.location)));
  }
  words_.add({});
  return execution.events.add(event);
}

void PartialExecution::place(EventId write, Word value, Word pointer, std::size_t position) {
  words_[write].written = value;
  words_[write].delivered = terms.after(pointer, value);
  std::vector<EventId>& mo = execution.locations[execution.events[write].location].mo;
  FENCEPOST_ASSERT(position >= 1 && position <= mo.size());
  mo.insert(mo.begin() + static_cast<std::ptrdiff_t>(position), write);
}

void PartialExecution::spawn(const Symbolic::Action& action, EventId fork) {
  const ThreadId thread = execution.threads.add({action.thread, action.function, {}, {}});
  interpreter_->start(threads[threads.add({})].state, action);
  append(thread, {.kind = EventKind::Start, .source = fork});
  resume(thread);
}

void PartialExecution::resume(ThreadId thread) {
  SymbolicThread& running = threads[thread];
  running.action = interpreter_->run(running.state, terms);
  running.passed = EventId(0);
  running.declined = false;
  execution.threads[thread].last = running.action;
  execution.threads[thread].observations = running.state.observations;
  if (running.action.kind == ActionKind::End) running.end = append(thread, Event::of(running.action));
}

void PartialExecution::complete(ThreadId thread, const Symbolic::Reply& reply) {
  interpreter_->complete(threads[thread].state, threads[thread].action, reply, terms);
  resume(thread);
}

bool PartialExecution::read(ThreadId thread, const ReadChoice& choice) {
  const SymbolicThread& running = threads[thread];
  const Symbolic::Action& action = running.action;
  FENCEPOST_ASSERT(action.reads() && (!choice.source || execution.events[choice.source].writes()));
  const std::optional<Value> covered = choice.source ? overlaidValue(choice.source) : std::nullopt;
  const Word found = covered         ? Word{*covered}
                     : choice.source ? words_[choice.source].delivered
                                     : terms.symbol();
  const Word value = terms.after(action.pointer, found);
  if (action.kind >= ActionKind::CompareExchange) {
    const Word equal =
        value == action.expected ? Word{1} : terms.apply(Operator::Equal, {}, value, action.expected);
    if (!terms.known(equal) && !terms.guess(equal, choice.equal ? 1 : 0)) return false;
    if ((terms.known(equal) != 0U) != choice.equal) return false;
  }
  const bool succeeded = choice.equal && !choice.spurious;
  Event event = Event::of(action, succeeded);
  event.location = locationOf(thread);
  event.source = choice.source;
  event.spurious = choice.spurious;
  if (covered) event.loads = LoadUse::Copy;
  const EventId id = append(thread, event);
  words_[id].read = value;
  if (event.writes())
    place(id, interpreter_->written(running.state, action, value, terms), action.pointer, choice.position);
  if (!choice.source) open.push_back({id, found, id.next()});
  speculated = speculated || !choice.source;
  complete(thread, {.value = value,
                    .succeeded = succeeded,
                    .uninitialised = choice.source && !covered ? execution.events[choice.source].uninitialised
                                                               : IndeterminateBits()});
  return true;
}

bool PartialExecution::close(std::size_t openRead, EventId source) {
  FENCEPOST_ASSERT(execution.events[open[openRead].event].location == execution.events[source].location);
  execution.events[open[openRead].event].source = source;
  terms.bind(open[openRead].symbol, words_[source].delivered);
  open.erase(open.begin() + static_cast<std::ptrdiff_t>(openRead));
  return terms.propagate();
}

void PartialExecution::write(ThreadId thread, std::size_t position) {
  const Symbolic::Action& action = threads[thread].action;
  Event event = Event::of(action);
  event.location = locationOf(thread);
  place(append(thread, event), action.value, action.pointer, position);
  complete(thread, {});
}

void PartialExecution::step(ThreadId thread, Value value) {
  const Symbolic::Action action = threads[thread].action;
  Event event = Event::of(action);
  if (action.kind == ActionKind::Choose) event.read = value;
  Symbolic::Reply reply{.value = {value}};
  if (action.kind == ActionKind::Join) {
    const SymbolicThread& joined = threads[execution.threadNamed(action.thread).value_or(thread)];
    FENCEPOST_ASSERT(joined.action.kind == ActionKind::End);
    event.source = joined.end;
    reply = {.value = joined.action.value, .children = joined.action.count};
  }
  const EventId id = append(thread, event);
  if (action.kind == ActionKind::Fork) spawn(action, id);
  complete(thread, reply);
}

PartialExecution::Word PartialExecution::inRegister(const Observable& observable) const {
  for (const SymbolicThread& running : threads) {
    if (running.state.function == observable.thread) return running.state.registers[observable.holder.get()];
  }
  return {};
}

PartialExecution::Word PartialExecution::inCell(Address address) const {
  const auto location = std::ranges::find(execution.locations, address, &Location::address);
  if (location == execution.locations.end()) return {program_->initialValue(address, 1)};
  return words_[location->mo.back()].written;
}

void PartialExecution::settle() {
  for (const EventId id : execution.events.ids()) {
    Event& event = execution.events[id];
    if (event.reads()) event.read = terms.evaluated(words_[id].read).value_or(0);
    if (event.writes()) event.written = terms.evaluated(words_[id].written).value_or(0);
  }
  if (!execution.allThreadsEnded()) return;
  const auto& observables = program_->condition.observables;
  observe(
      program_->condition, execution.state.emplace(),
      [&](ObservableId id) { return terms.evaluated(inRegister(observables[id])).value_or(0); },
      [&](ObservableId id) { return terms.evaluated(inCell(observables[id].address)).value_or(0); });
}

}  // namespace fencepost
