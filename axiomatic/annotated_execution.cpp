#include "axiomatic/annotated_execution.hpp"

#include "core-lang/display/event_order.hpp"
#include "core-lang/display/standing.hpp"

namespace fencepost {

Table<EventId, bool> AnnotatedExecution::shownEvents(const Program& program) const {
  if (isSliced) {
    Table<EventId, bool> shown(execution.events.size());
    for (const EventId id : slice) {
      const Event& event = execution.events[id];
      shown[id] = event.thread && event.kind != EventKind::Start && event.kind != EventKind::End;
    }
    return shown;
  }
  std::vector<EventId> essential;
  for (const Link& link : weakLinks) essential.insert(essential.end(), {link.from, link.to});
  for (const Fault& fault : faults) {
    for (const Fault::Site& site : fault.sites) {
      essential.push_back(site.event);
      if (fault.errorKind == ErrorKind::Deadlock || fault.errorKind == ErrorKind::Hang)
        essential.push_back(standingOf(program, execution, site.thread).lock);
    }
  }
  if (violation) {
    for (const Link& link : violation->cycle) essential.push_back(link.from);
  }
  return notableEvents(program, execution, essential);
}

}  // namespace fencepost
