#include "analysis/causes/diagnosis.hpp"

#include <fmt/format.h>

#include "analysis/causes/call_stacks.hpp"
#include "core-lang/display/event_order.hpp"
#include "core-lang/display/naming.hpp"
#include "explorer/annotated_executions.hpp"

namespace fencepost {
namespace {

/// The update that took `mutex` last.
EventId lastLock(const Execution& execution, Address mutex) {
  const auto location = std::ranges::find(execution.locations, mutex, &Location::address);
  return location == execution.locations.end() || location->mo.size() == 1 ? EventId{} : location->mo.back();
}

/// The last `count` events that are worth showing before `site`, and the writes that they read.
void addRecent(const Execution& execution, const Table<EventId, bool>& notable, const Fault::Site& site,
               unsigned count, std::vector<EventId>& slice) {
  const std::vector<EventId> own = execution.eventsOf(site.thread);
  std::set<InstructionId> seen;
  for (auto id = own.rbegin(); id != own.rend() && count > 0; ++id) {
    const Event& event = execution.events[*id];
    if (!notable[*id] || (site.event && *id >= site.event) || !seen.insert(event.origin).second) continue;
    if (site.event && event.location && event.isPlain()) continue;
    slice.push_back(*id);
    if (event.reads() && notable[event.source]) slice.push_back(event.source);
    --count;
  }
}

/// A spurious event that the thread did not try again after.
EventId spuriousCause(const Program& program, const Execution& execution, const Fault& fault) {
  const Table<EventId, bool> past = pastOf(execution, fault);
  std::set<std::pair<ThreadId, InstructionId>> later;
  for (std::size_t i = past.size(); i-- > 0;) {
    const Event& event = execution.events[EventId(i)];
    if (!event.instruction || !later.emplace(event.thread, event.instruction).second || !past[EventId(i)])
      continue;
    if (event.spurious ? !program.code[event.instruction].internal
                       : event.kind == EventKind::Choice && event.read != 0 &&
                             eventText(program, execution, EventId(i)).starts_with("spurious"))
      return EventId(i);
  }
  return {};
}

/// Of a deadlock: the last time-out that took a notification from another waiter.
EventId consumedNotification(const Program& program, const Execution& execution, const Fault& fault) {
  EventId last;
  for (const EventId id : execution.events.ids()) {
    if (fault.errorKind == ErrorKind::Deadlock && execution.events[id].kind == EventKind::Choice &&
        eventText(program, execution, id).starts_with("time-out that consumes"))
      last = id;
  }
  return last;
}

void explainByItself(const Program& program, bool isJudged, Diagnosis& diagnosis) {
  AnnotatedExecution& annotated = diagnosis.annotated;
  const Execution& execution = annotated.execution;
  const Fault& fault = annotated.faults.front();
  const Table<EventId, bool> notable = notableEvents(program, execution, {});
  for (const Fault::Site& site : fault.sites) {
    const Step& last = execution.threads[site.thread].last;
    const EventId lock =
        !site.event && last.kind == ActionKind::Lock ? lastLock(execution, last.address) : EventId{};
    if (lock) annotated.slice.push_back(lock);
    addRecent(execution, notable, site,
              fault.sites.size() == 1   ? 6
              : fault.sites.size() == 2 ? 2
                                        : 1,
              annotated.slice);
  }
  if (fault.errorKind == ErrorKind::DataRace) {
    const bool ends = std::ranges::any_of(fault.sites, [&](const Fault::Site& site) {
      return execution.events[site.event].kind == EventKind::Free;
    });
    if (isJudged)
      diagnosis.cause = std::string("nothing connects the two accesses, so no memory order would help; ") +
                        (ends ? "end the object only after its last use"
                              : "guard both with one mutex, or make them atomic");
  } else if (const EventId id = spuriousCause(program, execution, fault)) {
    const Event& event = execution.events[id];
    const std::string line = lineName(program, program.code[event.origin].position);
    annotated.slice.push_back(id);
    diagnosis.cause =
        event.spurious
            ? line +
                  " has a spurious failure, as a weak compare-exchange may; retry it, or use the strong form"
            : line + " has a spurious wake-up, as any wait may; wait in a loop, or with a predicate";
  } else if (const EventId lost = consumedNotification(program, execution, fault)) {
    annotated.slice.push_back(lost);
    diagnosis.cause =
        lineName(program, program.code[execution.events[lost].origin].position) +
        " times out and consumes a notification, as POSIX allows; test the predicate after a time-out too";
  }
}

/// What the failing threads read on the line of the error, or else last.
std::set<Address> decidingLocations(const Program& program, const Execution& execution, const Fault& fault) {
  std::set<Address> all;
  if (fault.errorKind == ErrorKind::Deadlock) return all;
  const Table<EventId, bool> notable = notableEvents(program, execution, {});
  for (const Fault::Site& site : fault.sites) {
    std::set<Address> onLine;
    std::set<Address> last;
    for (const EventId id : execution.eventsOf(site.thread)) {
      const Event& event = execution.events[id];
      if (!event.reads() || (site.event && id > site.event)) continue;
      const Address address = execution.locations[event.location].address;
      if (program.code[event.origin].position.line == program.code[site.origin].position.line)
        onLine.insert(address);
      if (notable[id]) last = {address};
    }
    all.merge(onLine.empty() ? last : onLine);
  }
  return all;
}

std::string operationText(const Program& program, const Event& event) {
  const Opcode opcode = program.code[event.instruction].opcode;
  const std::string_view order = event.isPlain() ? "plain" : nameOf(event.order);
  const char* noun = opcode == Opcode::CompareExchange
                         ? (event.writes() ? "compare-exchange" : "compare-exchange that fails")
                     : event.kind == EventKind::Update ? "update"
                     : event.reads()                   ? "load"
                                                       : "store";
  return fmt::format("{} {} {}", order.starts_with('a') ? "an" : "a", order, noun);
}

std::string linkText(const Program& program, const Execution& execution, EventId write, EventId read) {
  const Event& from = execution.events[write];
  const Event& to = execution.events[read];
  return fmt::format("{} publishes through {} with {}, and {} reads it with {}",
                     lineName(program, program.code[from.origin].position),
                     locationName(program, execution, from.location), operationText(program, from),
                     lineName(program, program.code[to.origin].position), operationText(program, to));
}

std::string staleText(const Program& program, const Execution& execution, const Link& link) {
  const auto line = [&](EventId id) {
    return lineName(program, program.code[execution.events[id].origin].position);
  };
  return fmt::format("{} reads an old value of {}, and misses the write of {}", line(link.from),
                     locationName(program, execution, execution.events[link.from].location), line(link.to));
}

}  // namespace

std::string lineName(const Program& program, Position position) {
  const std::string& path = program.files[position.file].path();
  return position.file == FileId(0) ? fmt::format("line {}", position.line)
                                    : fmt::format("{}:{}", path.substr(path.rfind('/') + 1), position.line);
}

std::string standingText(const Program& program, const Execution& execution, ThreadId thread) {
  const Step& last = execution.threads[thread].last;
  if (const std::optional<ThreadId> other = execution.threadNamed(last.thread);
      other && last.kind == ActionKind::Join)
    return fmt::format("waits for {} to end", threadName(program, *other));
  const EventId lock = last.kind == ActionKind::Lock ? lastLock(execution, last.address) : EventId{};
  // A library call blocks by spinning in a loop of its own.
  const Instruction& in = program.code[last.instruction];
  const bool blocks = in.opcode == Opcode::RepeatLoop ? program.loops[in.loop()].finite : in.modelled;
  if (last.kind == ActionKind::Cut || (last.kind == ActionKind::Spin && !blocks)) return "keeps looping";
  if (!lock) return last.kind == ActionKind::Fail ? "fails" : "waits";
  const Event& taken = execution.events[lock];
  return fmt::format("waits for {}, which {} has held since {}",
                     locationName(program, execution, taken.location), threadName(program, taken.thread),
                     lineName(program, program.code[taken.origin].position));
}

void Diagnostician::explainByOrders(Evidence& evidence, const Assignment& orders,
                                    Diagnosis& diagnosis) const {
  bool needsSeqCst = false;
  for (const SiteId id : sites_.ids()) {
    const OrderSite& site = sites_[id];
    if (orders[id] == site.original) continue;
    const bool onFailure = orders[id].failure != site.original.failure;
    const auto sharesLine = [&](const OrderSite& other) {
      return other.position != site.position && other.position.file == site.position.file &&
             other.position.line == site.position.line;
    };
    const std::string which =
        std::ranges::none_of(sites_, sharesLine)
            ? ""
            : fmt::format(" (the {} at column {})", site.noun(), program_.diagnose(site.position, {}).column);
    diagnosis.changes.push_back(
        fmt::format("{} {}{}{}", lineName(program_, site.position), nameOf(orders[id].order), which,
                    onFailure ? fmt::format(" ({} on failure)", nameOf(orders[id].failure)) : ""));
    needsSeqCst = needsSeqCst || orders[id].order == Order::SeqCst;
  }
  AnnotatedExecution& annotated = diagnosis.annotated;
  const Execution& execution = annotated.execution;
  const auto isChanged = [&](EventId id) {
    const SiteId site = evidence.siteOf(execution.events[id]);
    return site && orders[site] != sites_[site].original;
  };
  const Path path = evidence.reasonWith(orders);
  for (auto link = path.begin(); link != path.end(); ++link) {
    annotated.slice.insert(annotated.slice.end(), {link->from, link->to});
    for (const EventId end : {link->from, link->to}) {
      if (isChanged(end)) annotated.remedies[end] = orders[evidence.siteOf(execution.events[end])].order;
    }
    if (link->edge == Edge::Rb && needsSeqCst) annotated.weakLinks.push_back(*link);
    if (link->edge != Edge::Rf || needsSeqCst || (link != path.begin() && link[-1].edge == Edge::Rf))
      continue;
    // A release sequence is one link. So are the fences at its ends.
    const auto end = std::find_if(link, path.end(), [](const Link& each) { return each.edge != Edge::Rf; });
    const auto isChangedFence = [&](EventId id) {
      return execution.events[id].kind == EventKind::Fence && isChanged(id);
    };
    if (!isChanged(link->from) && !isChanged(end[-1].to) &&
        !(link != path.begin() && isChangedFence(link[-1].from)) &&
        !(end != path.end() && isChangedFence(end->to)))
      continue;
    annotated.weakLinks.insert(annotated.weakLinks.end(), link, end);
    if (diagnosis.cause.empty()) diagnosis.cause = linkText(program_, execution, link->from, end[-1].to);
  }
  if (needsSeqCst && !annotated.weakLinks.empty())
    diagnosis.cause = staleText(program_, execution, annotated.weakLinks.front());
  if (path.empty()) explainByItself(program_, false, diagnosis);
  if (diagnosis.cause.empty()) diagnosis.cause = "the memory orders are too weak to rule this out";
}

Diagnosis Diagnostician::diagnose(const FaultKey& key, const Finding& finding) {
  const Finding* shown = &finding;
  Evidence evidence(finding, sites_, search_.model);
  std::optional<Assignment> orders = repairingOrders(sites_, {&evidence, 1});
  std::size_t wholeRepair = 0;
  if (orders) {
    if (!repair_) repair_ = quickRepair(program_, sites_, search_);
    if (const auto inherent = repair_->inherent.find(key); inherent != repair_->inherent.end()) {
      shown = &inherent->second;
      evidence = Evidence(*shown, sites_, search_.model);
      orders.reset();
    } else if (evidence.isRepairedBy(repair_->orders)) {
      // The same error may come about in other ways, each of which needs its change.
      std::vector<Evidence> ways = repair_->repaired[key];
      ways.push_back(evidence);
      orders = neededOf(sites_, repair_->orders, ways);
      for (const SiteId id : sites_.ids()) {
        if (repair_->orders[id] != sites_[id].original && repair_->isVerified) ++wholeRepair;
        if ((*orders)[id] != sites_[id].original) (*orders)[id] = repair_->orders[id];
      }
    }
  }
  Diagnosis diagnosis{.annotated = annotate(program_, *shown), .wholeRepair = wholeRepair};
  for (const Fault::Site& site : shown->fault.sites) {
    if (site.event) diagnosis.annotated.slice.push_back(site.event);
  }
  diagnosis.annotated.isSliced = true;
  orders ? explainByOrders(evidence, *orders, diagnosis)
         : explainByItself(program_, evidence.isSmall() || evidence.sites().empty(), diagnosis);
  const auto placeOf = [&](EventId id) { return program_.code[shown->witness.events[id].origin].position; };
  for (const auto& [one, other] :
       evidence.earlierRaces(decidingLocations(program_, shown->witness, shown->fault)))
    diagnosis.earlierRaces.emplace(placeOf(one), placeOf(other));
  return diagnosis;
}

Diagnoses diagnoseAll(const Program& program, const SearchOptions& search, const Result& result) {
  Diagnoses diagnoses;
  if (result.findings.empty()) return diagnoses;
  Diagnostician diagnostician(program, search);
  for (const auto& [key, finding] : result.findings) {
    Diagnosis& diagnosis = diagnoses[key] = diagnostician.diagnose(key, finding);
    for (const Fault::Site& site : diagnosis.annotated.faults.front().sites)
      diagnosis.stacks.push_back(callStackOf(program, search, diagnosis.annotated.execution, site));
  }
  return diagnoses;
}

}  // namespace fencepost
