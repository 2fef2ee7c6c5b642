#include "axiomatic/base_relations.hpp"

namespace fencepost {

BaseRelations::BaseRelations(const Execution& execution) {
  for (Relation* part : {&all, &reads, &writes, &fences, &atomic, &seqCst, &release, &acquire, &sb, &asw, &rf,
                         &mo, &initial, &loc, &sameThread}) {
    *part = Relation(execution.events.size());
  }
  for (const EventId a : execution.events.ids()) {
    const Event& event = execution.events[a];
    const bool isFence = event.kind == EventKind::Fence;
    const auto include = [&](Relation& set, bool member) {
      if (member) set.add(a, a);
    };
    include(all, true);
    include(reads, event.reads());
    include(writes, event.writes());
    include(fences, isFence);
    include(atomic, !event.isPlain());
    include(seqCst, event.order == Order::SeqCst);
    include(release, (event.writes() || isFence) && releases(event.order));
    include(acquire, (event.reads() || isFence) && acquires(event.order));
    if (event.source) (event.reads() ? rf : asw).add(event.source, a);
    for (const EventId b : execution.events.ids()) {
      const Event& other = execution.events[b];
      if (event.location && event.location == other.location) loc.add(a, b);
      if (!other.thread) continue;
      if (!event.thread) initial.add(a, b);
      if (event.thread == other.thread) sameThread.add(a, b);
      if (event.thread == other.thread && a < b) sb.add(a, b);
    }
  }
  for (const Location& location : execution.locations) {
    for (std::size_t later = 0; later < location.mo.size(); ++later) {
      for (std::size_t earlier = 0; earlier < later; ++earlier)
        mo.add(location.mo[earlier], location.mo[later]);
    }
  }
}

}  // namespace fencepost
