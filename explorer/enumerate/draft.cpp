#include "explorer/enumerate/draft.hpp"

#include "core-lang/execution/mixed_sizes.hpp"

namespace fencepost {

Draft::Draft(const Program& program, const Symbolic& interpreter)
    : program_(&program), interpreter_(&interpreter) {
  for (std::uint32_t i = 0; i < program.roots.size(); ++i) spawn(interpreter.rootFork(i), {});
}

void Draft::addDeclaredLocations() {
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

LocationId Draft::locationOf(ThreadId thread) { return locationOf(runners[thread].action); }

LocationId Draft::locationOf(const Step& access) {
  const LocationId location = locate(*program_, execution, access);
  if (words_.size() < execution.events.size()) {
    const Word initial{execution.events.back().written};
    words_.add({{}, initial, initial});
  }
  return location;
}

// Where `hb` orders two writes, they were added in that order. Where it does not, the execution is an error.
std::optional<Value> Draft::overlaidValue(EventId write) const {
  if (program_->boundaries.empty()) return std::nullopt;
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

EventId Draft::append(ThreadId thread, Event event) {
  event.thread = thread;
  if (event.location && (speculated || (event.reads() && !event.source)) && !program_->boundaries.empty()) {
    for (const LocationId other : execution.locations.ids())
      mixesSizesOnCycle = mixesSizesOnCycle ||
                          (other != event.location && extentOf(other).overlaps(extentOf(event.location)));
  }
  words_.add({});
  return execution.events.add(event);
}

void Draft::place(EventId write, Word value, Word pointer, std::size_t position) {
  words_[write].written = value;
  words_[write].delivered = terms.after(pointer, value);
  std::vector<EventId>& mo = execution.locations[execution.events[write].location].mo;
  mo.insert(mo.begin() + static_cast<std::ptrdiff_t>(position), write);
}

void Draft::spawn(const Symbolic::Action& action, EventId fork) {
  const ThreadId thread = execution.threads.add({action.thread, action.function, {}, {}});
  interpreter_->start(runners[runners.add({})].state, action);
  append(thread, {.kind = EventKind::Start, .source = fork});
  resume(thread);
}

void Draft::resume(ThreadId thread) {
  Runner& runner = runners[thread];
  runner.action = interpreter_->run(runner.state, terms);
  runner.passed = EventId(0);
  runner.declined = false;
  execution.threads[thread].last = runner.action;
  execution.threads[thread].notes = runner.state.notes;
  if (runner.action.kind == ActionKind::End) runner.end = append(thread, Event::of(runner.action));
}

void Draft::complete(ThreadId thread, const Symbolic::Reply& reply) {
  interpreter_->complete(runners[thread].state, runners[thread].action, reply, terms);
  resume(thread);
}

bool Draft::read(ThreadId thread, const ReadChoice& choice) {
  const Runner& runner = runners[thread];
  const Symbolic::Action& action = runner.action;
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
  event.copies = event.copies || covered;
  const EventId id = append(thread, event);
  words_[id].read = value;
  if (event.writes())
    place(id, interpreter_->written(runner.state, action, value, terms), action.pointer, choice.position);
  if (!choice.source) open.push_back({id, found, id.next()});
  speculated = speculated || !choice.source;
  complete(thread, {.value = value,
                    .succeeded = succeeded,
                    .unset = choice.source && !covered && execution.events[choice.source].unset});
  return true;
}

bool Draft::close(std::size_t openRead, EventId source) {
  execution.events[open[openRead].event].source = source;
  terms.bind(open[openRead].symbol, words_[source].delivered);
  open.erase(open.begin() + static_cast<std::ptrdiff_t>(openRead));
  return terms.propagate();
}

void Draft::write(ThreadId thread, std::size_t position) {
  const Symbolic::Action& action = runners[thread].action;
  Event event = Event::of(action);
  event.location = locationOf(thread);
  place(append(thread, event), action.value, action.pointer, position);
  complete(thread, {});
}

void Draft::step(ThreadId thread, Value value) {
  const Symbolic::Action action = runners[thread].action;
  Event event = Event::of(action);
  if (action.kind == ActionKind::Choose) event.read = value;
  Symbolic::Reply reply{.value = {value}};
  if (action.kind == ActionKind::Join) {
    const Runner& joined = runners[execution.threadNamed(action.thread).value_or(thread)];
    event.source = joined.end;
    reply = {.value = joined.action.value, .children = joined.action.count};
  }
  const EventId id = append(thread, event);
  if (action.kind == ActionKind::Fork) spawn(action, id);
  complete(thread, reply);
}

Draft::Word Draft::inRegister(const Observable& observable) const {
  for (const Runner& runner : runners) {
    if (runner.state.function == observable.thread) return runner.state.registers[observable.holder.get()];
  }
  return {};
}

Draft::Word Draft::inCell(Address address) const {
  const auto location = std::ranges::find(execution.locations, address, &Location::address);
  if (location == execution.locations.end()) return {program_->initialValue(address, 1)};
  return words_[location->mo.back()].written;
}

void Draft::settle() {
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
