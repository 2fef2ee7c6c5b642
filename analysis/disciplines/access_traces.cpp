#include "analysis/disciplines/access_traces.hpp"

#include <algorithm>

#include "core-lang/display/naming.hpp"

namespace fencepost {
namespace {

using Kind = SimpleDiscipline::Kind;

class Tracer {
 public:
  Tracer(const Program& program, const Execution& execution, const Relations<Relation>& relations)
      : program_(program), execution_(execution), upTo_(optional(relations.hb)) {
    relations.asw.forEachPair([&](EventId from, EventId to) {
      edges_.push_back(
          {from, to, {execution.events[to].kind == EventKind::Join ? Kind::Join : Kind::Fork, ""}});
    });
    // `sw`, in two halves, so that each edge can be labelled with the location that it passes through.
    const Relation acquisitions = relations.atomicReads * optional(relations.after) * relations.acquire;
    (relations.release * optional(relations.before) * relations.seq * relations.rf)
        .forEachPair([&](EventId head, EventId read) {
          for (const EventId acquirer : execution.events.ids()) {
            if (!acquisitions.contains(read, acquirer)) continue;
            edges_.push_back({head, acquirer, deviceOf(execution.events[read])});
            break;
          }
        });
  }

  AccessTrace traceOf(std::vector<EventId> accesses) const {
    std::map<EventId, std::ptrdiff_t> depth;
    for (const EventId id : accesses)
      depth[id] = std::ranges::count_if(accesses, [&](EventId other) { return upTo_.contains(other, id); });
    std::ranges::stable_sort(accesses, {}, [&](EventId id) { return depth[id]; });
    AccessTrace trace;
    std::span<const EventId> previous;
    for (std::span<const EventId> rest = accesses; !rest.empty();) {
      const std::span<const EventId> group = rest.first(concurrentLength(rest));
      OrderedAccess access = link(previous, group);
      if (group.size() == 1 || !access.devices.empty()) trace.push_back(access);
      if (group.size() > 1) trace.push_back({.reads = true, .concurrentReads = true});
      previous = group;
      rest = rest.subspan(group.size());
    }
    return trace;
  }

 private:
  struct SyncEdge {
    EventId from;
    EventId to;
    SimpleDiscipline device;
  };

  SimpleDiscipline deviceOf(const Event& access) const {
    const bool isMutex = program_.code[access.instruction].isMutexAccess();
    return {isMutex ? Kind::GuardedBy : Kind::Volatile, variableName(program_, execution_, access.location)};
  }

  /// The length of the shortest prefix that happens before all the rest.
  std::size_t concurrentLength(std::span<const EventId> accesses) const {
    std::size_t length = 1;
    for (std::size_t member = 0; member < length; ++member) {
      for (std::size_t later = length; later < accesses.size(); ++later) {
        if (!upTo_.contains(accesses[member], accesses[later])) length = later + 1;
      }
    }
    return length;
  }

  OrderedAccess link(std::span<const EventId> previous, std::span<const EventId> group) const {
    const Event& event = execution_.events[group.front()];
    OrderedAccess access{.reads = event.reads()};
    access.sameThread = group.size() == 1 && std::ranges::all_of(previous, [&](EventId id) {
                          return execution_.events[id].thread == event.thread;
                        });
    for (const SyncEdge& edge : edges_) {
      const bool onPath =
          std::ranges::any_of(previous, [&](EventId id) { return upTo_.contains(id, edge.from); }) &&
          std::ranges::any_of(group, [&](EventId id) { return upTo_.contains(edge.to, id); });
      if (onPath && !(access.sameThread && edge.device.kind <= Kind::Join))
        access.devices.insert(edge.device);
    }
    for (const EventId id : execution_.eventsOf(event.thread)) {
      const Event& earlier = execution_.events[id];
      if (id == group.front()) break;
      if (!earlier.writes() || !program_.code[earlier.instruction].isMutexAccess()) continue;
      if (earlier.reads()) {
        access.heldMutexes.insert(deviceOf(earlier));
      } else {
        access.heldMutexes.erase(deviceOf(earlier));
      }
    }
    return access;
  }

  const Program& program_;
  const Execution& execution_;
  Relation upTo_;  ///< `hb?`
  std::vector<SyncEdge> edges_;
};

}  // namespace

std::map<LocationId, AccessTrace> accessTraces(const Program& program, const Execution& execution,
                                               const ConsistencyCheck& check) {
  Table<LocationId, std::vector<EventId>> accesses(execution.locations.size());
  for (const EventId id : execution.events.ids()) {
    if (execution.events[id].location && execution.events[id].thread)
      accesses[execution.events[id].location].push_back(id);
  }
  const Tracer tracer(program, execution, check.relations());
  std::map<LocationId, AccessTrace> traces;
  for (const LocationId location : accesses.ids()) {
    const bool plain =
        std::ranges::all_of(accesses[location], [&](EventId id) { return execution.events[id].isPlain(); });
    if (plain && !accesses[location].empty()) traces[location] = tracer.traceOf(accesses[location]);
  }
  return traces;
}

}  // namespace fencepost
