#include "analysis/causes/diagnosis.hpp"

#include <fmt/format.h>

#include "analysis/causes/blocking.hpp"
#include "analysis/causes/call_stacks.hpp"
#include "analysis/causes/deciding_events.hpp"
#include "analysis/causes/unordered_accesses.hpp"
#include "analysis/causes/weak_orders.hpp"
#include "core-lang/display/event_order.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/display/standing.hpp"
#include "explorer/annotated_executions.hpp"

namespace fencepost {
namespace {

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

void explainSpuriousEvent(const Program& program, Diagnosis& diagnosis) {
  AnnotatedExecution& annotated = diagnosis.annotated;
  const EventId id = spuriousCause(program, annotated.execution, annotated.faults.front());
  if (!id) return;
  const Event& event = annotated.execution.events[id];
  annotated.slice.push_back(id);
  diagnosis.cause =
      lineName(program, event) +
      (event.spurious
           ? " has a spurious failure, as a weak compare-exchange may; retry it, or use the strong form"
           : " has a spurious wake-up, as any wait may; wait in a loop, or with a predicate");
}

/// For an error that no order repairs, if that `isJudged`. The first explanation that fits is taken.
void explainByItself(const Program& program, bool isJudged, Diagnosis& diagnosis) {
  const ErrorKind kind = diagnosis.annotated.faults.front().errorKind;
  const bool isRace = kind == ErrorKind::DataRace || kind == ErrorKind::UnorderedAllocation;
  addRecentEvents(program, diagnosis.annotated);
  if (!isRace) addDecidingEvents(program, diagnosis.annotated);
  if (isRace && !isJudged) return;
  if (kind == ErrorKind::Assertion) diagnosis.root = staleVariable(program, diagnosis.annotated);
  explainEarlyEnd(program, diagnosis);
  if (diagnosis.cause.empty()) (isRace ? explainRace : explainSpuriousEvent)(program, diagnosis);
  for (const auto explain : {explainWaitCycle, explainStuckHolder, explainEndlessSleep,
                             explainEndlessAtomicWait, explainLostUpdate}) {
    if (diagnosis.cause.empty() && !isRace) explain(program, diagnosis);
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

}  // namespace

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
  for (const Fault::Site& site : shown->fault.sites)
    diagnosis.stacks.push_back(callStackOf(program_, search_, diagnosis.annotated.execution, site));
  if (!orders) {
    explainByItself(program_, evidence.isSmall() || evidence.sites().empty(), diagnosis);
  } else if (!explainByOrders(program_, sites_, evidence, *orders, diagnosis)) {
    addRecentEvents(program_, diagnosis.annotated);
  }
  if (orders && shown->fault.errorKind != ErrorKind::DataRace)
    addDecidingEvents(program_, diagnosis.annotated, 0);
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
  for (const auto& [key, finding] : result.findings) diagnoses[key] = diagnostician.diagnose(key, finding);
  return diagnoses;
}

}  // namespace fencepost
