// Events and executions, as in docs/models.md. Every engine produces these.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "core-lang/ir/condition.hpp"
#include "core-lang/thread/action.hpp"
#include "core-lang/thread/observations.hpp"

namespace fencepost {

struct Program;

enum class EventKind : std::uint8_t {
  Initial,
  Read,
  Write,
  Update,
  Fence,
  Fork,
  Start,
  End,
  Join,
  Detach,
  Allocate,
  Free,
  Choice,
  Notify,
};

/// The kind of event that carrying out an action makes.
EventKind eventKindOf(ActionKind action, bool succeeded);

struct Event {
  EventKind kind = EventKind::Initial;
  Order order = Order::Plain;
  bool spurious = false;  ///< A weak compare-exchange that failed on an equal value.
  LoadUse loads = LoadUse::FirstPart;
  AllocationKind allocationKind = AllocationKind::Stack;
  IndeterminateBits uninitialised;  ///< Of what it writes.
  ThreadId thread;                  ///< None for an initial write.
  LocationId location;
  /// Of a read, its write (`rf`). Of a start, its fork, and of a join, the thread's end (`asw`).
  EventId source;
  InstructionId instruction;
  InstructionId origin;  ///< See `Step`.
  Value read = 0;        ///< Or the alternative chosen, or the fresh address of an allocation.
  Value written = 0;     ///< Or the bytes allocated or freed.
  Address object;        ///< Allocated, freed or notified, or the handle that is detached.

  /// The event for `step`, without its thread, location, source and the values of an access.
  static Event of(const Step& step, bool succeeded = true);

  bool reads() const { return kind == EventKind::Read || kind == EventKind::Update; }
  bool writes() const {
    return kind == EventKind::Write || kind == EventKind::Update || kind == EventKind::Initial;
  }
  bool isPlain() const { return order == Order::Plain; }
};

struct Location {
  Address address;
  unsigned width = 1;
  std::vector<EventId> mo;  ///< The initial write comes first.
};

struct ThreadRecord {
  ThreadName name;
  FunctionId function;
  /// Where it stopped, or the lock or join that it waits for.
  Step last;
  Observations observations;
};

/// The events of one thread stand in `sb` order. Nothing else about their order has a meaning.
struct Execution {
  Table<EventId, Event> events;
  Table<LocationId, Location> locations;
  Table<ThreadId, ThreadRecord> threads;
  /// Present if every thread ran to its end. Only such executions are counted.
  std::optional<FinalState> state;

  /// Adds its initial write too.
  LocationId addLocation(const Program& program, Address address, unsigned width);
  std::optional<ThreadId> threadNamed(ThreadName name) const;
  std::vector<EventId> eventsOf(ThreadId thread) const;
  /// Those of the last iteration of each thread that has stopped at a spin.
  std::set<EventId> eventsInSpins() const;
  bool allThreadsEnded() const;
  /// The events from which `sb ∪ asw ∪ rf` leads to `last`, and itself.
  Table<EventId, bool> causesOf(EventId last) const;

  /// The same execution with threads by name, locations by address, and events by thread.
  /// `renamed`, if given, receives the new id of each event.
  Execution canonical(Table<EventId, EventId>* renamed = nullptr) const;
};

/// Equal for two executions exactly when their events, `rf` and `mo` are.
using Identity = std::vector<Value>;

/// `sequence` is a further order of some events that is to count, such as the seq_cst order.
Identity identityOf(const Execution& execution, const std::vector<EventId>& sequence = {});

}  // namespace fencepost
