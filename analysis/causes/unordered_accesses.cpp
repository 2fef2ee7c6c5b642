#include "analysis/causes/unordered_accesses.hpp"

#include <deque>

#include <fmt/format.h>

#include "analysis/causes/deciding_events.hpp"
#include "analysis/causes/grouping.hpp"
#include "analysis/causes/weak_orders.hpp"
#include "core-lang/display/event_order.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/display/standing.hpp"

namespace fencepost {
namespace {

bool isInDestructor(const Program& program, const Event& event, const std::vector<Frame>& stack) {
  const auto destructs = [&](LabelId name) {
    return name && program.labels[name].find('~') != std::string::npos;
  };
  return program.code[event.instruction].variant == Variant::Destruction ||
         destructs(program.code[event.origin].call) ||
         std::ranges::any_of(stack, destructs, &Frame::function);
}

/// The free of the object of the error, or else the access with which a destructor ends a part of it.
EventId endOfLife(const Program& program, const Diagnosis& diagnosis) {
  const Execution& execution = diagnosis.annotated.execution;
  const Fault& fault = diagnosis.annotated.faults.front();
  const auto freeBy = [&](auto isThread) {
    for (const EventId id : execution.events.ids()) {
      const Event& event = execution.events[id];
      if (event.kind == EventKind::Free && event.object == fault.address.bare().base() &&
          isThread(event.thread))
        return id;
    }
    return EventId{};
  };
  const bool isUse = fault.errorKind == ErrorKind::DataRace || fault.errorKind == ErrorKind::UseAfterFree ||
                     fault.errorKind == ErrorKind::UseAfterScope ||
                     fault.errorKind == ErrorKind::UseAfterDestruction ||
                     fault.errorKind == ErrorKind::Misuse || fault.errorKind == ErrorKind::DestroyedInUse;
  for (std::size_t i = 0; isUse && i < fault.sites.size(); ++i) {
    const Fault::Site& site = fault.sites[i];
    if (!site.event) continue;
    const Event& event = execution.events[site.event];
    if (event.kind == EventKind::Free) return site.event;
    if (!event.location || !isInDestructor(program, event, diagnosis.stacks[i])) continue;
    // A destructor may also touch what outlives its object.
    if (const EventId free = freeBy([&](ThreadId thread) { return thread == site.thread; });
        free && free > site.event)
      return free;
    const Global* global = program.globalAt(fault.address);
    if (program.code[event.instruction].variant == Variant::Destruction ||
        (global != nullptr && global->hasFiniteLifetime && event.writes() && site.thread == ThreadId(0) &&
         diagnosis.stacks[i].size() <= 1))
      return site.event;
  }
  return fault.errorKind == ErrorKind::Misuse
             ? freeBy([&](ThreadId thread) { return thread != fault.sites.front().thread; })
             : EventId{};
}

/// Within its own function.
bool liesInLoop(const Program& program, InstructionId start) {
  std::set<InstructionId> seen;
  for (std::vector<InstructionId> next{start.next()}; !next.empty();) {
    const InstructionId id = next.back();
    next.pop_back();
    if (!id || !seen.insert(id).second) continue;
    const Instruction& in = program.code[id];
    next.insert(next.end(), {in.endsBlock() ? in.target : id.next(), in.otherwise});
  }
  return seen.contains(start);
}

class RaceExplainer {
 public:
  RaceExplainer(const Program& program, Diagnosis& diagnosis)
      : program_(program),
        diagnosis_(diagnosis),
        execution_(diagnosis.annotated.execution),
        one_(diagnosis.annotated.faults.front().sites.front().event),
        other_(diagnosis.annotated.faults.front().sites.back().event),
        previous_(execution_.events.size()) {
    Table<ThreadId, EventId> latest(execution_.threads.size());
    for (const EventId id : execution_.events.ids()) {
      if (event(id).thread) previous_[id] = std::exchange(latest[event(id).thread], id);
    }
  }

  void explain() {
    const Fault& fault = diagnosis_.annotated.faults.front();
    std::optional<std::vector<EventId>> gaps = gapsBetween(one_, other_);
    if (!gaps) gaps = gapsBetween(other_, one_);
    const EventId gap = gaps && !gaps->empty() ? gaps->front() : EventId{};
    if (gap && isFlag(event(gap).source, gap)) return blameFlag(event(gap).source, gap, true);
    const bool isOfAccesses = event(one_).location && event(other_).location;
    if (isOfAccesses) diagnosis_.root = racesOn(program_, execution_, event(one_).location);
    if (isOfAccesses &&
        (isVolatile(one_) || isVolatile(other_) || isSignal(one_, other_) || isSignal(other_, one_)))
      return blameFlag(one_, other_, false);
    if (gap) return blameGap(gap);
    if (!isOfAccesses || blameLateWrite(one_, other_) || blameLateWrite(other_, one_)) return;
    diagnosis_.cause = gaps ? "no memory order would keep the two accesses apart"
                            : std::string(unconnected) + ", so no memory order would help";
    diagnosis_.cause += liesInBitField(program_, execution_, fault.address)
                            ? "; neighbouring bit-fields are one memory location, so guard all of them with "
                              "one mutex, or part them with a field of width 0"
                            : "; guard both with one mutex, or make them atomic";
  }

 private:
  const Event& event(EventId id) const { return execution_.events[id]; }
  const Instruction& code(EventId id) const { return program_.code[event(id).instruction]; }
  bool isVolatile(EventId id) const { return code(id).variant == Variant::Volatile; }

  /// The reader branches on it, or follows it as a pointer.
  bool isFlag(EventId write, EventId read) const {
    const auto tests = [&](const Event& each) {
      return each.thread == event(read).thread && each.location == event(read).location && each.reads() &&
             &each <= &event(read) && isTested(program_, each.instruction);
    };
    return (event(write).isPlain() || event(read).isPlain()) && code(write).isUsers() &&
           code(read).isUsers() &&
           (isVolatile(read) || Address{event(read).read}.isObject() ||
            std::ranges::any_of(execution_.events, tests));
  }

  bool isOnlyReadFrom(EventId read) const {
    return std::ranges::none_of(execution_.events, [&](const Event& each) {
      return each.thread == event(read).thread && each.location == event(read).location && each.writes() &&
             &each >= &event(read);
    });
  }

  /// One thread sets it to a constant, and another only polls it.
  bool isSignal(EventId write, EventId read) const {
    return event(write).kind == EventKind::Write && event(read).kind == EventKind::Read &&
           isFlag(write, read) && code(write).b.isConstant() &&
           liesInLoop(program_, event(read).instruction) && isOnlyReadFrom(read);
  }

  /// The reader has seen an atomic store that the writer makes just too soon.
  bool blameLateWrite(EventId write, EventId read) {
    if (!event(write).writes() || !isOnlyReadFrom(read) || liesInLoop(program_, event(write).instruction))
      return false;
    for (EventId id = previous_[read]; id; id = previous_[id]) {
      if (!isUsersRead(program_, event(id)) || event(id).isPlain()) continue;
      const EventId store = event(id).source;
      if (event(store).thread != event(write).thread || store > write || code(store).internal) return false;
      diagnosis_.annotated.slice.insert(diagnosis_.annotated.slice.end(), {store, id});
      diagnosis_.cause = fmt::format(
          "{} writes {} only after the store to {} at {}, which {} reads, so no memory order would help; "
          "write it before that store, or guard both accesses with one mutex",
          lineName(program_, event(write)), locationName(program_, execution_, event(write).location),
          locationName(program_, execution_, event(store).location), lineName(program_, event(store)),
          lineName(program_, event(id)));
      return true;
    }
    return false;
  }

  /// No order that the user could write makes this read synchronise with its write.
  bool isGap(EventId read) const {
    const EventId write = event(read).source;
    if (!event(read).reads() || event(write).thread == event(read).thread) return false;
    const auto isUsersAtomic = [&](EventId id) { return !event(id).isPlain() && !code(id).internal; };
    return !(isUsersAtomic(write) || releases(event(write).order)) ||
           !(isUsersAtomic(read) || acquires(event(read).order));
  }

  /// Of the paths of `sb ∪ asw ∪ rf` from `first` to `last`, takes one with the fewest gaps, and gives their
  /// reads. What the race's own location carries is no such path.
  std::optional<std::vector<EventId>> gapsBetween(EventId first, EventId last) const {
    Table<EventId, bool> isReached(execution_.events.size());
    std::deque<std::pair<EventId, std::vector<EventId>>> next{{previous_[last], {}}};
    while (!next.empty()) {
      auto [id, gaps] = std::move(next.front());
      next.pop_front();
      if (id == first) return gaps;
      if (!id || isReached[id] || !event(id).thread) continue;
      isReached[id] = true;
      next.emplace_front(previous_[id], gaps);
      const EventId source = event(id).source;
      if (!source || !event(source).thread ||
          (event(id).reads() && event(id).location == event(last).location))
        continue;
      if (!isGap(id)) {
        next.emplace_front(source, gaps);
      } else if (!code(id).isClockAccess()) {
        gaps.insert(gaps.begin(), id);
        next.emplace_back(source, gaps);
      }
    }
    return std::nullopt;
  }

  void show(EventId write, EventId read) {
    diagnosis_.annotated.slice.insert(diagnosis_.annotated.slice.end(), {write, read});
    diagnosis_.annotated.weakLinks.push_back({write, Edge::Rf, read});
  }

  void blameFlag(EventId write, EventId read, bool publishes) {
    const std::string name = variableName(program_, execution_, event(read).location);
    const bool isEitherVolatile = isVolatile(write) || isVolatile(read);
    diagnosis_.root = racesOn(program_, execution_, event(read).location);
    diagnosis_.cause =
        publishes ? fmt::format("{} publishes through {}, and {} reads it, but it",
                                lineName(program_, event(write)), name, lineName(program_, event(read)))
                  : name;
    diagnosis_.cause +=
        fmt::format(" is {}; make {} atomic",
                    isEitherVolatile ? "only volatile, which neither orders threads nor prevents a race"
                    : event(write).isPlain() && event(read).isPlain()
                        ? (publishes ? "a plain variable" : "a plain variable that is used as a flag")
                        : "accessed plainly in one of those places",
                    name);
    if (publishes) show(write, read);
  }

  void blameGap(EventId read) {
    const EventId write = event(read).source;
    const std::string name = locationName(program_, execution_, event(read).location);
    const auto callAt = [&](EventId id) {
      const LabelId call = libraryCallOf(program_, event(id));
      return fmt::format("{} at {}", call ? program_.labels[call] : "the call",
                         lineName(program_, event(id)));
    };
    show(write, read);
    if (triesSharedLock(program_, event(read))) {
      diagnosis_.cause = fmt::format(
          "both threads hold {} only for reading, which does not keep them apart; lock it exclusively to "
          "write",
          waitedObjectName(program_, execution_, event(read).location));
    } else if (event(write).isPlain() || event(read).isPlain()) {
      diagnosis_.root = racesOn(program_, execution_, event(read).location);
      diagnosis_.cause = fmt::format(
          "only another race, on {}, connects the two accesses; guard both variables with one mutex, or make "
          "them atomic",
          name);
    } else if (!code(write).internal) {
      diagnosis_.cause = fmt::format(
          "{} publishes through {} with {}, and only {} reads that, which does not acquire; load {} with "
          "acquire after the call",
          lineName(program_, event(write)), name, operationText(program_, event(write)), callAt(read), name);
    } else {
      diagnosis_.cause = fmt::format(
          "only {} and {} connect the two accesses, and the library does not make them synchronise; guard "
          "both accesses with one mutex",
          callAt(write), callAt(read));
    }
  }

  const Program& program_;
  Diagnosis& diagnosis_;
  const Execution& execution_;
  EventId one_;
  EventId other_;
  Table<EventId, EventId> previous_;  ///< In `sb`.
};

}  // namespace

void explainEarlyEnd(const Program& program, Diagnosis& diagnosis) {
  const EventId id = endOfLife(program, diagnosis);
  if (!id) return;
  const Execution& execution = diagnosis.annotated.execution;
  const Fault& fault = diagnosis.annotated.faults.front();
  const Event& end = execution.events[id];
  const auto use =
      std::ranges::find_if(fault.sites, [&](const Fault::Site& site) { return site.thread != end.thread; });
  if (use == fault.sites.end()) return;
  diagnosis.annotated.slice.push_back(id);
  diagnosis.root = "end at " + lineName(program, end);
  diagnosis.cause = fmt::format(
      "{} ends the life of {} at {} while {} can still use it at {}, so no memory order would help; end the "
      "object only after its last use",
      threadName(program, end.thread),
      addressName(program, execution, end.location ? fault.address : end.object,
                  end.location ? fault.width : 0),
      lineName(program, end), threadName(program, use->thread),
      lineName(program, program.code[use->origin].position));
}

void explainRace(const Program& program, Diagnosis& diagnosis) {
  RaceExplainer(program, diagnosis).explain();
}

}  // namespace fencepost
