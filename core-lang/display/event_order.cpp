#include "core-lang/display/event_order.hpp"

#include <algorithm>
#include <set>

namespace fencepost {
namespace {

/// Runs the threads, staying with one for as long as it can go on.
class TraceLineariser {
 public:
  explicit TraceLineariser(const Execution& execution)
      : execution_(execution),
        untold_(execution.threads.size()),
        told_(execution.events.size()),
        waitingReaders_(execution.events.size()),
        moPredecessor_(execution.events.size()) {
    for (std::size_t i = execution.events.size(); i-- > 0;) {
      const Event& event = execution.events[EventId(i)];
      if (event.thread) untold_[event.thread].emplace_back(i);
      told_[EventId(i)] = !event.thread;
      if (event.kind == EventKind::Read && event.source) ++waitingReaders_[event.source];
    }
    for (const Location& location : execution.locations) {
      for (std::size_t i = 1; i < location.mo.size(); ++i)
        moPredecessor_[location.mo[i]] = location.mo[i - 1];
    }
  }

  std::vector<EventId> tell() {
    while (step(Rule::Interleave) || step(Rule::FollowWrites) || step(Rule::Any)) {
    }
    return order_;
  }

 private:
  enum class Rule { Interleave, FollowWrites, Any };

  bool ready(EventId id, Rule rule) const {
    const EventId source = execution_.events[id].source;
    if (rule != Rule::Any && source && !told_[source]) return false;
    const EventId overwritten = moPredecessor_[id];
    return rule != Rule::Interleave || !overwritten ||
           (told_[overwritten] && waitingReaders_[overwritten] == 0);
  }

  bool step(Rule rule) {
    for (std::size_t tried = 0; tried < untold_.size(); ++tried) {
      const ThreadId thread((current_.get() + tried) % untold_.size());
      if (untold_[thread].empty() || !ready(untold_[thread].back(), rule)) continue;
      const EventId id = untold_[thread].back();
      untold_[thread].pop_back();
      const Event& event = execution_.events[id];
      if (event.kind == EventKind::Read && event.source) --waitingReaders_[event.source];
      told_[id] = true;
      order_.push_back(id);
      current_ = thread;
      return true;
    }
    return false;
  }

  const Execution& execution_;
  Table<ThreadId, std::vector<EventId>> untold_;  ///< Last first.
  Table<EventId, bool> told_;
  Table<EventId, unsigned> waitingReaders_;
  Table<EventId, EventId> moPredecessor_;
  ThreadId current_{0};
  std::vector<EventId> order_;
};

/// For each call into the standard library, its last atomic access that writes, or else its last.
std::vector<EventId> representatives(const Program& program, const Execution& execution) {
  std::vector<EventId> chosen;
  Table<ThreadId, std::optional<std::size_t>> open(execution.threads.size());
  for (const EventId id : execution.events.ids()) {
    const Event& event = execution.events[id];
    if (!event.thread || !event.location || event.isPlain()) continue;
    const LabelId call = libraryCallOf(program, event);
    if (program.code[event.instruction].isClockAccess()) continue;
    std::optional<std::size_t>& current = open[event.thread];
    if (current) {
      const Event& earlier = execution.events[chosen[*current]];
      if (call == libraryCallOf(program, earlier) && event.instruction != earlier.instruction &&
          program.code[event.origin].position == program.code[earlier.origin].position) {
        if (event.writes() || !earlier.writes()) chosen[*current] = id;
        continue;
      }
    }
    current = call ? std::optional(chosen.size()) : std::nullopt;
    if (call) chosen.push_back(id);
  }
  return chosen;
}

}  // namespace

LabelId libraryCallOf(const Program& program, const Event& event) {
  if (!event.instruction || !program.code[event.instruction].internal) return {};
  // What a library does at the start of a thread has the fork for its origin.
  const Instruction& origin = program.code[event.origin];
  return origin.opcode == Opcode::Fork || origin.transparent ? LabelId{} : origin.call;
}

Table<EventId, bool> notableEvents(const Program& program, const Execution& execution,
                                   std::span<const EventId> essential) {
  Table<LocationId, std::set<ThreadId>> users(execution.locations.size());
  Table<LocationId, bool> written(execution.locations.size());
  for (const Event& event : execution.events) {
    if (!event.thread || !event.location) continue;
    users[event.location].insert(event.thread);
    if (event.writes() && !program.code[event.instruction].internal) written[event.location] = true;
  }
  const auto concernsUser = [&](const Event& event) {
    const Instruction& in = program.code[event.instruction];
    switch (event.kind) {
      case EventKind::Fork:
      case EventKind::Join:
      case EventKind::Detach: return true;
      case EventKind::Choice:
        return in.label && (event.read != 0 || !program.labels[in.label].starts_with('|'));
      case EventKind::Allocate:
        if (event.object.bits != event.read) return true;
        [[fallthrough]];
      case EventKind::Free: return event.allocationKind != AllocationKind::Stack && !in.internal;
      default: break;
    }
    if (libraryCallOf(program, event)) return false;
    if (in.label) return !event.isPlain() || event.reads() || users[event.location].size() > 1;
    if (event.location && execution.locations[event.location].address.isGhost()) return false;
    const bool dull =
        event.location && event.isPlain() && (users[event.location].size() < 2 || !written[event.location]);
    return !in.internal && !dull;
  };
  Table<EventId, bool> notable;
  for (const Event& event : execution.events) {
    bool shown = event.thread && event.kind != EventKind::Start && event.kind != EventKind::End;
    if (shown && program.usesLibraries()) shown = concernsUser(event);
    notable.add(shown);
  }
  for (const EventId id : representatives(program, execution)) notable[id] = true;
  for (const EventId id : essential) {
    if (id) notable[id] = true;
  }
  return notable;
}

std::vector<EventId> displayOrder(const Execution& execution) { return TraceLineariser(execution).tell(); }

Table<EventId, std::string> eventLetters(const Table<EventId, bool>& shown) {
  Table<EventId, std::string> letters(shown.size());
  unsigned count = 0;
  for (const EventId id : shown.ids()) {
    if (!shown[id]) continue;
    for (unsigned rest = ++count; rest != 0; rest = (rest - 1) / 26)
      letters[id].insert(0, 1, static_cast<char>('a' + (rest - 1) % 26));
  }
  return letters;
}

}  // namespace fencepost
