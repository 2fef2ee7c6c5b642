#include "axiomatic/consistency_check.hpp"
#include "oracles.hpp"
#include "plain_thread.hpp"

namespace fencepost::test {
namespace {

/// Adds one event at a time, in every way, and keeps each graph that the axioms allow once.
class Unroller {
 public:
  Unroller(const Program& program, Model model, unsigned unroll, std::size_t mostGraphs)
      : program_(program), model_(definitionOf(model)), unroll_(unroll), left_(mostGraphs) {}

  Findings run() {
    Prefix first;
    start(first, nullptr, {});
    visit(first);
    return found_;
  }

 private:
  struct Prefix {
    Execution execution;
    Table<ThreadId, PlainThread> threads;
  };

  void start(Prefix& prefix, const Action* fork, EventId source) const {
    const ThreadId id = prefix.threads.add(PlainThread(program_, fork));
    const ThreadState& state = prefix.threads[id].state;
    prefix.execution.threads.add({state.name, state.function, {.kind = ActionKind::Discard}, {}});
    prefix.execution.events.add({.kind = EventKind::Start, .thread = id, .source = source});
  }

  void visit(const Prefix& prefix) {
    if (left_ == 0 || !seen_.insert(identityOf(prefix.execution)).second) return;
    --left_;
    const ConsistencyCheck check(prefix.execution, model_);
    if (!check.consistent()) return;
    for (const Fault& fault : check.faults(program_)) found_.races |= fault.errorKind == ErrorKind::DataRace;
    for (const ThreadId id : prefix.threads.ids()) {
      const PlainThread& thread = prefix.threads[id];
      if (thread.action.kind == ActionKind::Fail) found_.failures.insert(thread.line());
      if (!thread.action.stops() && thread.iterations <= unroll_) extend(prefix, id);
    }
  }

  void extend(Prefix prefix, ThreadId id) {
    const Action action = prefix.threads[id].action;
    Execution& execution = prefix.execution;
    if (action.accesses()) return extendByAccess(std::move(prefix), id);
    if (action.kind == ActionKind::Join) {
      const ThreadId other(action.thread.code);
      const Action end = prefix.threads[other].action;
      if (end.kind != ActionKind::End) return;
      const EventId source = execution.events.add({.kind = EventKind::End, .thread = other});
      return add(std::move(prefix), id, {.value = end.value}, source);
    }
    for (Value value = 0; value < (action.kind == ActionKind::Choose ? action.count : 1); ++value)
      add(prefix, id, {value});
  }

  void extendByAccess(Prefix prefix, ThreadId id) {
    const Action& action = prefix.threads[id].action;
    Execution& execution = prefix.execution;
    const auto known = std::ranges::find(execution.locations, action.address, &Location::address);
    const LocationId location =
        known == execution.locations.end()
            ? execution.addLocation(program_, action.address, action.width)
            : LocationId(static_cast<std::size_t>(known - execution.locations.begin()));
    // It reads this write, or goes directly after it, or both.
    for (const EventId write : execution.locations[location].mo) {
      const Value value = execution.events[write].written;
      const bool matches = action.kind == ActionKind::Write || action.kind < ActionKind::CompareExchange ||
                           value == action.expected;
      if (matches) add(prefix, id, {value, true}, write);
      if (action.kind == ActionKind::CompareExchange && (!matches || action.weak))
        add(prefix, id, {value, false}, write);
    }
  }

  void add(Prefix prefix, ThreadId id, const Reply& reply, EventId source = {}) {
    const Action action = prefix.threads[id].action;
    Execution& execution = prefix.execution;
    Event event = Event::of(action, reply.succeeded);
    event.thread = id;
    event.source = action.kind == ActionKind::Write ? EventId{} : source;
    if (action.reads() || action.kind == ActionKind::Choose) event.read = reply.value;
    if (action.accesses()) event.location = execution.events[source].location;
    if (event.writes()) event.written = prefix.threads[id].written(reply.value);
    const EventId added = execution.events.add(event);
    if (event.writes()) {
      std::vector<EventId>& mo = execution.locations[event.location].mo;
      mo.insert(std::ranges::find(mo, source) + 1, added);
    }
    if (action.kind == ActionKind::Fork) start(prefix, &action, added);
    prefix.threads[id].resume(reply);
    visit(prefix);
  }

  const Program& program_;
  const MemoryModel& model_;
  unsigned unroll_;
  std::size_t left_;
  std::set<Identity> seen_;
  Findings found_;
};

}  // namespace

Findings everyExecution(const Program& program, Model model, unsigned unroll, std::size_t mostGraphs) {
  return Unroller(program, model, unroll, mostGraphs).run();
}

}  // namespace fencepost::test
