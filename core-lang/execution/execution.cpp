#include "core-lang/execution/execution.hpp"

#include <algorithm>

#include "core-lang/ir/program.hpp"

namespace fencepost {
namespace {

/// For each id of `table`, its place when the table is stably sorted by `key`.
template <class Id, class T, class Key>
Table<Id, Id> ranks(const Table<Id, T>& table, Key key) {
  std::vector<std::pair<decltype(key(table.front())), Id>> sorted;
  sorted.reserve(table.size());
  for (const Id id : table.ids()) sorted.emplace_back(key(table[id]), id);
  std::sort(sorted.begin(), sorted.end());
  Table<Id, Id> rank(table.size());
  for (std::size_t i = 0; i < sorted.size(); ++i) rank[sorted[i].second] = Id(i);
  return rank;
}

}  // namespace

EventKind eventKindOf(ActionKind action, bool succeeded) {
  switch (action) {
    case ActionKind::Read: return EventKind::Read;
    case ActionKind::Update:
    case ActionKind::CompareExchange:
    case ActionKind::Lock: return succeeded ? EventKind::Update : EventKind::Read;
    case ActionKind::Write: return EventKind::Write;
    case ActionKind::Fence: return EventKind::Fence;
    case ActionKind::Fork: return EventKind::Fork;
    case ActionKind::Join: return EventKind::Join;
    case ActionKind::Detach: return EventKind::Detach;
    case ActionKind::Allocate: return EventKind::Allocate;
    case ActionKind::Free: return EventKind::Free;
    case ActionKind::Choose: return EventKind::Choice;
    case ActionKind::Notify: return EventKind::Notify;
    default: return EventKind::End;
  }
}

Event Event::of(const Step& step, bool succeeded) {
  return {.kind = eventKindOf(step.kind, succeeded),
          .order = succeeded ? step.order : step.failureOrder,
          .loads = step.loads,
          .allocationKind = step.allocationKind,
          .uninitialised = step.uninitialised,
          .instruction = step.instruction,
          .origin = step.origin,
          .read = step.fresh.bits,
          .written = step.kind == ActionKind::Allocate || step.kind == ActionKind::Free ? step.count : 0,
          .object = step.accesses() ? Address{} : step.address};
}

LocationId Execution::addLocation(const Program& program, Address address, unsigned width) {
  const EventId write = events.add({.uninitialised = program.indeterminateAtFirst(address),
                                    .location = LocationId(locations.size()),
                                    .written = program.initialValue(address, width)});
  return locations.add({address, width, {write}});
}

std::optional<ThreadId> Execution::threadNamed(ThreadName name) const {
  for (const ThreadId id : threads.ids()) {
    if (threads[id].name == name) return id;
  }
  return std::nullopt;
}

std::vector<EventId> Execution::eventsOf(ThreadId thread) const {
  std::vector<EventId> own;
  for (const EventId id : events.ids()) {
    if (events[id].thread == thread) own.push_back(id);
  }
  return own;
}

std::set<EventId> Execution::eventsInSpins() const {
  std::set<EventId> found;
  for (const ThreadId thread : threads.ids()) {
    const Step& last = threads[thread].last;
    if (last.kind != ActionKind::Spin) continue;
    const std::vector<EventId> own = eventsOf(thread);
    found.insert(own.end() - last.count, own.end());
  }
  return found;
}

bool Execution::allThreadsEnded() const {
  return std::ranges::all_of(threads,
                             [](const ThreadRecord& thread) { return thread.last.kind == ActionKind::End; });
}

Table<EventId, bool> Execution::causesOf(EventId last) const {
  Table<EventId, EventId> previous(events.size());
  Table<ThreadId, EventId> latest(threads.size());
  for (const EventId id : events.ids()) {
    if (events[id].thread) previous[id] = std::exchange(latest[events[id].thread], id);
  }
  Table<EventId, bool> reached(events.size());
  for (std::vector<EventId> stack{last}; !stack.empty();) {
    const EventId id = stack.back();
    stack.pop_back();
    if (!id || reached[id]) continue;
    reached[id] = true;
    stack.insert(stack.end(), {previous[id], events[id].source});
  }
  return reached;
}

Execution Execution::canonical(Table<EventId, EventId>* renamed) const {
  const auto thread = ranks(threads, [](const ThreadRecord& record) { return record.name; });
  const auto location = ranks(locations, [](const Location& place) { return place.address; });
  const auto event = ranks(events, [&](const Event& e) -> std::size_t {
    return e.thread ? locations.size() + thread[e.thread].get() : location[e.location].get();
  });
  Execution result = *this;
  for (const ThreadId id : threads.ids()) result.threads[thread[id]] = threads[id];
  for (const LocationId id : locations.ids()) {
    Location& moved = result.locations[location[id]] = locations[id];
    for (EventId& write : moved.mo) write = event[write];
  }
  for (const EventId id : events.ids()) {
    Event& moved = result.events[event[id]] = events[id];
    if (moved.thread) moved.thread = thread[moved.thread];
    if (moved.location) moved.location = location[moved.location];
    if (moved.source) moved.source = event[moved.source];
  }
  if (renamed != nullptr) *renamed = event;
  return result;
}

Identity identityOf(const Execution& execution, const std::vector<EventId>& sequence) {
  Table<EventId, EventId> renamed;
  const Execution sorted = execution.canonical(&renamed);
  Identity identity;
  identity.reserve(3 * sorted.events.size() + sequence.size());
  // Given its sources and choices, a thread's events follow from its code.
  for (const Event& event : sorted.events) {
    const Value name = event.thread ? sorted.threads[event.thread].name.code + 1 : 0;
    identity.push_back(name << 40U | Value{event.source.get()} << 8U | static_cast<Value>(event.kind));
    identity.push_back(event.kind == EventKind::Choice ? event.read : event.written);
  }
  for (const Location& location : sorted.locations) {
    for (const EventId write : location.mo) identity.push_back(write.get());
  }
  for (const EventId event : sequence) identity.push_back(renamed[event].get());
  return identity;
}

}  // namespace fencepost
