#include "analysis/causes/deciding_events.hpp"

#include <fmt/format.h>

#include "analysis/causes/grouping.hpp"
#include "core-lang/display/event_order.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/display/standing.hpp"
#include "core-lang/execution/waiter_sets.hpp"

namespace fencepost {
namespace {

/// The notable events of a thread before `end`, or before it stops, the last first, and one for each place.
std::vector<EventId> recentEvents(const Execution& execution, const Table<EventId, bool>& notable,
                                  ThreadId thread, EventId end) {
  std::vector<EventId> own = execution.eventsOf(thread);
  std::ranges::reverse(own);
  std::vector<EventId> recent;
  std::set<InstructionId> seen;
  for (const EventId id : own) {
    if (notable[id] && (!end || id < end) && seen.insert(execution.events[id].origin).second)
      recent.push_back(id);
  }
  return recent;
}

class BackwardSlicer {
 public:
  BackwardSlicer(const Program& program, AnnotatedExecution& annotated)
      : program_(program),
        execution_(annotated.execution),
        slice_(annotated.slice),
        notable_(notableEvents(program, execution_, {})) {}

  /// The reads on the line of the site, or else the last one before it.
  std::vector<EventId> readsAt(const Fault::Site& site) const {
    std::vector<EventId> reads = readsBefore(site.thread, site.event);
    if (site.event && isUsersRead(program_, execution_.events[site.event]))
      reads.insert(reads.begin(), site.event);
    const auto isElsewhere = [&](EventId id) {
      return program_.code[execution_.events[id].origin].position.line !=
             program_.code[site.origin].position.line;
    };
    // A join decides nothing: the thread that it waits for has a site of its own.
    if (reads.empty() || (!site.event && execution_.threads[site.thread].last.kind == ActionKind::Join))
      return {};
    reads.erase(std::find_if(reads.begin() + 1, reads.end(), isElsewhere), reads.end());
    return reads;
  }

  /// Of a loop that never ends: the value before the one that it keeps reading, which it has never seen.
  void addSkippedWrite(EventId read) {
    const Event& event = execution_.events[read];
    const std::vector<EventId>& mo = execution_.locations[event.location].mo;
    const auto seen = std::ranges::find(mo, event.source);
    if (seen != mo.begin() && notable_[seen[-1]] && execution_.events[seen[-1]].thread != event.thread)
      add(seen[-1]);
  }

  /// Adds the reads and their writes, and returns the reads that those writes come from.
  std::vector<EventId> follow(const std::vector<EventId>& reads) {
    constexpr std::size_t mostAdded = 12;
    std::vector<EventId> earlier;
    for (const EventId read : reads) {
      if (added_.size() >= mostAdded || !followed_.insert(read).second) continue;
      add(read);
      for (const EventId write : {execution_.events[read].source, writeMissedBy(execution_, read)}) {
        if (!write || !notable_[write]) continue;
        add(write);
        std::ranges::copy(readsBehind(write), std::back_inserter(earlier));
      }
    }
    return earlier;
  }

 private:
  void add(EventId id) {
    if (added_.insert(id).second) slice_.push_back(id);
  }

  std::vector<EventId> readsBefore(ThreadId thread, EventId end) const {
    std::vector<EventId> reads = recentEvents(execution_, notable_, thread, end);
    std::erase_if(reads, [&](EventId id) { return !isUsersRead(program_, execution_.events[id]); });
    return reads;
  }

  /// An update itself, and the last read of the same location or else the last read.
  std::vector<EventId> readsBehind(EventId write) const {
    const Event& event = execution_.events[write];
    std::vector<EventId> behind;
    if (isUsersRead(program_, event)) behind.push_back(write);
    const std::vector<EventId> reads = readsBefore(event.thread, write);
    const auto same =
        std::ranges::find(reads, event.location, [&](EventId id) { return execution_.events[id].location; });
    if (!reads.empty()) behind.push_back(same != reads.end() && behind.empty() ? *same : reads.front());
    return behind;
  }

  const Program& program_;
  const Execution& execution_;
  std::vector<EventId>& slice_;
  Table<EventId, bool> notable_;
  std::set<EventId> added_;
  std::set<EventId> followed_;
};

}  // namespace

bool isUsersRead(const Program& program, const Event& event) {
  if (!event.reads()) return false;
  const Instruction& in = program.code[event.instruction];
  return !in.isMutexAccess() && !in.label && (!in.modelled || in.beginsWait() || in.sleeps()) && !in.internal;
}

bool isTested(const Program& program, InstructionId load) {
  std::set<Register> derived{program.code[load].result};
  for (InstructionId id = load.next();; id = id.next()) {
    const Instruction& in = program.code[id];
    bool uses = false;
    in.forEachUse([&](Register used) { uses = uses || derived.contains(used); });
    if (in.endsBlock()) return uses && (in.opcode == Opcode::Branch || in.opcode == Opcode::Return);
    if (in.result)
      uses && (in.opcode == Opcode::Compute || in.opcode == Opcode::Select) ? void(derived.insert(in.result))
                                                                            : void(derived.erase(in.result));
  }
}

std::string racesOn(const Program& program, const Execution& execution, LocationId location) {
  return std::string(racesOnVariable) + variableName(program, execution, location);
}

std::string staleVariable(const Program& program, AnnotatedExecution& annotated) {
  const Execution& execution = annotated.execution;
  for (const EventId id :
       BackwardSlicer(program, annotated).readsAt(annotated.faults.front().sites.front())) {
    if (execution.events[id].isPlain() && writeMissedBy(execution, id))
      return racesOn(program, execution, execution.events[id].location);
  }
  return "";
}

EventId writeMissedBy(const Execution& execution, EventId read) {
  const Event& event = execution.events[read];
  const std::vector<EventId>& mo = execution.locations[event.location].mo;
  const auto missed = std::find_if(std::ranges::find(mo, event.source) + 1, mo.end(),
                                   [&](EventId id) { return execution.events[id].thread != event.thread; });
  if (missed == mo.end()) return {};
  const bool isLost = missed + 1 != mo.end() && execution.events[missed[1]].thread == event.thread;
  return isLost || !execution.causesOf(*missed)[read] ? *missed : EventId{};
}

void addRecentEvents(const Program& program, AnnotatedExecution& annotated) {
  const Execution& execution = annotated.execution;
  const std::vector<Fault::Site>& sites = annotated.faults.front().sites;
  const bool waits = annotated.faults.front().errorKind == ErrorKind::Deadlock ||
                     annotated.faults.front().errorKind == ErrorKind::Hang;
  const Table<EventId, bool> notable = notableEvents(program, execution, {});
  for (const Fault::Site& site : sites) {
    const Standing standing = site.event && !waits ? Standing{} : standingOf(program, execution, site.thread);
    if (standing.lock) annotated.slice.push_back(standing.lock);
    // What such a thread waits for says more than its last steps.
    if (standing.awaited || (!site.event && unendedSleepOf(program, execution, site.thread))) continue;
    unsigned count = sites.size() == 1 ? 4 : sites.size() == 2 ? 2 : 1;
    for (const EventId id : recentEvents(execution, notable, site.thread, site.event)) {
      const Event& event = execution.events[id];
      if (site.event && event.location && event.isPlain()) continue;
      if (count-- == 0) break;
      if (event.kind == EventKind::Fork && !site.event) continue;
      annotated.slice.push_back(id);
      if (event.reads() && notable[event.source]) annotated.slice.push_back(event.source);
    }
  }
}

void addDecidingEvents(const Program& program, AnnotatedExecution& annotated, unsigned depth) {
  BackwardSlicer slicer(program, annotated);
  std::vector<EventId> reads;
  for (const Fault::Site& site : annotated.faults.front().sites)
    std::ranges::copy(slicer.readsAt(site), std::back_inserter(reads));
  for (const EventId read : reads) {
    if (annotated.faults.front().errorKind == ErrorKind::Hang) slicer.addSkippedWrite(read);
  }
  // The reads that the slice has already are followed a step later.
  std::vector<EventId> recent;
  std::ranges::copy_if(annotated.slice, std::back_inserter(recent),
                       [&](EventId id) { return isUsersRead(program, annotated.execution.events[id]); });
  for (unsigned round = 0; round <= depth; ++round) {
    reads = slicer.follow(reads);
    if (round == 0) reads.insert(reads.end(), recent.begin(), recent.end());
  }
}

void explainLostUpdate(const Program& program, Diagnosis& diagnosis) {
  AnnotatedExecution& annotated = diagnosis.annotated;
  const Execution& execution = annotated.execution;
  const Table<EventId, bool> notable = notableEvents(program, execution, {});
  const auto isInSlice = [&](EventId id) { return id && std::ranges::count(annotated.slice, id) != 0; };
  for (const EventId id : annotated.slice) {
    const Event& store = execution.events[id];
    if (store.kind != EventKind::Write || program.code[store.instruction].isMutexAccess()) continue;
    std::vector<EventId> recent = recentEvents(execution, notable, store.thread, id);
    std::erase_if(recent, [&](EventId each) {
      return program.code[execution.events[each].instruction].isMutexAccess();
    });
    if (recent.empty() || !isInSlice(recent.front())) continue;
    const Event& load = execution.events[recent.front()];
    if (load.kind != EventKind::Read || load.location != store.location) continue;
    const std::vector<EventId>& mo = execution.locations[store.location].mo;
    const EventId lost = writeMissedBy(execution, recent.front());
    if (!isInSlice(lost) || std::ranges::find(mo, lost) > std::ranges::find(mo, id)) continue;
    annotated.weakLinks.push_back({recent.front(), Edge::Rb, lost});
    diagnosis.cause = fmt::format(
        "a lost update: {} loads {} at {} and stores it at {}, and the write of {} at {} falls between the "
        "two; {}",
        threadName(program, load.thread), locationName(program, execution, load.location),
        lineName(program, load), lineName(program, store), threadName(program, execution.events[lost].thread),
        lineName(program, execution.events[lost]),
        store.isPlain() ? "hold one mutex from the load to the store"
                        : "use one read-modify-write, such as fetch_add or compare_exchange");
    return;
  }
}

}  // namespace fencepost
