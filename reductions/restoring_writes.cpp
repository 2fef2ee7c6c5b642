#include "reductions/restoring_writes.hpp"

#include <map>

namespace fencepost {
namespace {

class SpinWrites {
 public:
  SpinWrites(const Program& program, const Assumptions& assumptions, const Execution& execution)
      : program_(program), assumptions_(assumptions), execution_(execution) {}

  void check() {
    for (const Location& location : execution_.locations) checkOrder(location);
    for (const EventId id : execution_.events.ids()) {
      const Event& event = execution_.events[id];
      // A wait that sleeps on a value does not read again by itself.
      if (event.reads() && passing_.contains(event.source) &&
          (!inSpins_.contains(id) || program_.code[event.instruction].sleeps()))
        refine(passing_[event.source]);
    }
  }

 private:
  /// A change that a spin has yet to take back.
  struct Change {
    ThreadId thread;
    Value original;
  };

  /// The changes of several spins must nest, so that the innermost can always be left out.
  void checkOrder(const Location& location) {
    std::vector<Change> open;
    for (const EventId id : location.mo) {
      const Event& write = execution_.events[id];
      if (!inSpins_.contains(id) || program_.code[write.instruction].isClockAccess()) {
        if (!open.empty()) refine(open.back().thread);
      } else if (!write.reads() || write.read != write.written) {
        const auto own = std::ranges::find(open, write.thread, &Change::thread);
        if (own == open.end()) {
          if (write.reads()) open.push_back({write.thread, write.read});
        } else {
          if (own + 1 != open.end()) refine(write.thread);
          if (own->original == write.written) open.erase(own);
        }
      }
      if (!open.empty()) passing_[id] = open.back().thread;
    }
  }

  void refine(ThreadId spinner) const {
    const InstructionId spin = execution_.threads[spinner].last.instruction;
    if (!assumptions_.observedSpins.contains(spin)) throw Refinement({.observedSpins = {spin}});
  }

  const Program& program_;
  const Assumptions& assumptions_;
  const Execution& execution_;
  std::set<EventId> inSpins_ = execution_.eventsInSpins();
  std::map<EventId, ThreadId> passing_;  ///< The writes whose values that thread will take back.
};

}  // namespace

void checkRestoringWrites(const Program& program, const Assumptions& assumptions,
                          const Execution& execution) {
  if (!program.asksForCounts()) SpinWrites(program, assumptions, execution).check();
}

void checkAcceptedRace(const Assumptions& assumptions, const Execution& execution, const Fault& race) {
  const std::set<EventId> inSpins = execution.eventsInSpins();
  for (const Fault::Site& site : race.sites) {
    const Event& event = execution.events[site.event];
    for (const EventId id : inSpins) {
      const Event& store = execution.events[id];
      if (store.kind == EventKind::Write && store.isPlain() && store.location == event.location &&
          !assumptions.racyStores.contains(store.instruction))
        throw Refinement({.racyStores = {store.instruction}});
    }
  }
}

}  // namespace fencepost
