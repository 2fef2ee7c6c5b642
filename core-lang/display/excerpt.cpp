#include "core-lang/display/excerpt.hpp"

namespace fencepost {

Excerpt::Excerpt(const Execution& whole, Table<EventId, bool> wanted) : ofWhole(whole.events.size()) {
  for (const EventId id : whole.events.ids()) {
    if (!wanted[id]) continue;
    const Event& event = whole.events[id];
    if (event.location) wanted[whole.locations[event.location].mo.front()] = true;
    for (EventId from = event.source; from && !wanted[from]; from = whole.events[from].source)
      wanted[from] = true;
  }
  for (const EventId id : whole.events.ids()) {
    if (!wanted[id]) continue;
    ofWhole[id] = execution.events.add(whole.events[id]);
    inWhole.add(id);
  }
  Table<LocationId, LocationId> locations(whole.locations.size());
  for (const LocationId id : whole.locations.ids()) {
    const Location& old = whole.locations[id];
    if (!wanted[old.mo.front()]) continue;
    locations[id] = execution.locations.add({old.address, old.width, {}});
    for (const EventId write : old.mo) {
      if (wanted[write]) execution.locations.back().mo.push_back(ofWhole[write]);
    }
  }
  for (Event& event : execution.events) {
    if (event.source) event.source = ofWhole[event.source];
    if (event.location) event.location = locations[event.location];
  }
  execution.threads = whole.threads;
}

Table<EventId, bool> pastOf(const Execution& execution, const Fault& fault) {
  Table<EventId, bool> past(execution.events.size());
  for (const Fault::Site& site : fault.sites) {
    const Table<EventId, bool> causes =
        execution.causesOf(site.event ? site.event : execution.eventsOf(site.thread).back());
    for (const EventId id : past.ids()) past[id] = past[id] || causes[id];
  }
  return past;
}

Table<EventId, bool> orderingEvents(const Execution& execution) {
  Table<LocationId, ThreadId> firstUser(execution.locations.size());
  Table<LocationId, bool> isShared(execution.locations.size());
  for (const Event& event : execution.events) {
    if (!event.location || event.isPlain()) continue;
    ThreadId& first = firstUser[event.location];
    if (!first) first = event.thread;
    if (first != event.thread) isShared[event.location] = true;
  }
  Table<EventId, bool> ordering;
  for (const Event& event : execution.events)
    ordering.add(event.location ? !event.isPlain() && isShared[event.location]
                                : event.kind >= EventKind::Fence && event.kind <= EventKind::Join);
  return ordering;
}

}  // namespace fencepost
