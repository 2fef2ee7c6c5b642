#include "core-lang/execution/notifications.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace fencepost {
namespace {

/// The waits and notifications of one location. Writes are given by their place in `mo`.
class Notifications {
 public:
  Notifications(const Program& program, const Execution& execution, const HappensBefore& hb,
                LocationId location)
      : execution_(execution), hb_(hb), mo_(execution.locations[location].mo) {
    Table<ThreadId, std::size_t> current(execution.threads.size());
    for (const EventId id : execution.events.ids()) {
      const Event& event = execution.events[id];
      if (event.location != location || !event.reads()) continue;
      if (program.code[event.instruction].beginsWait()) {
        current[event.thread] = waits_.size();
        waits_.push_back({id, id});
      } else if (program.code[event.instruction].sleeps() && !waits_.empty()) {
        waits_[current[event.thread]].last = id;
      }
    }
  }

  std::size_t seenBy(EventId read) const {
    return static_cast<std::size_t>(std::ranges::find(mo_, execution_.events[read].source) - mo_.begin());
  }

  /// The last write that happens before `notification`.
  std::size_t announcedBy(EventId notification) const {
    std::size_t place = mo_.size() - 1;
    while (place > 0 && !hb_(mo_[place], notification)) --place;
    return place;
  }

  /// Finds a wait to take `notification`, moving earlier ones to other waits if need be.
  bool place(EventId notification) {
    std::set<Sleep> tried;
    return place(notification, tried);
  }

 private:
  struct Wait {
    EventId first;
    EventId last;
  };
  /// A wait, by its first load, and the write after which it sleeps.
  using Sleep = std::pair<EventId, std::size_t>;

  bool place(EventId notification, std::set<Sleep>& tried) {
    const std::size_t announced = announcedBy(notification);
    for (const Wait& wait : waits_) {
      if (seenBy(wait.first) >= announced || seenBy(wait.last) < announced || hb_(wait.last, notification))
        continue;
      Sleep sleep{wait.first, announced - 1};
      while (execution_.events[mo_[sleep.second]].written != execution_.events[wait.first].read)
        --sleep.second;
      if (!tried.insert(sleep).second) continue;
      if (const auto rival = taken_.find(sleep); rival == taken_.end() || place(rival->second, tried)) {
        taken_[sleep] = notification;
        return true;
      }
    }
    return false;
  }

  const Execution& execution_;
  const HappensBefore& hb_;
  const std::vector<EventId>& mo_;
  std::vector<Wait> waits_;
  std::map<Sleep, EventId> taken_;
};

}  // namespace

bool mayAllSleep(const Program& program, const Execution& execution, const HappensBefore& hb,
                 const Sleepers& sleepers) {
  std::map<LocationId, std::vector<EventId>> byLocation;
  for (const EventId read : sleepers.reads) byLocation[execution.events[read].location].push_back(read);
  for (const auto& [location, reads] : byLocation) {
    Notifications notifications(program, execution, hb, location);
    std::size_t oldest = ~std::size_t{0};
    for (const EventId read : reads) oldest = std::min(oldest, notifications.seenBy(read));
    for (const EventId id : execution.events.ids()) {
      const Event& event = execution.events[id];
      if (event.kind != EventKind::Notify || event.object != execution.locations[location].address ||
          notifications.announcedBy(id) <= oldest)
        continue;
      const bool wakesAll = program.code[event.instruction].variant != Variant::NotifyOne ||
                            std::ranges::count(sleepers.endlessNotifications, id) != 0;
      if (wakesAll || !notifications.place(id)) return false;
    }
  }
  return true;
}

}  // namespace fencepost
