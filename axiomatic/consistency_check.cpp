#include "axiomatic/consistency_check.hpp"

#include <algorithm>

#include "axiomatic/axioms.hpp"
#include "axiomatic/path_relation.hpp"
#include "core-lang/execution/lifetimes.hpp"

namespace fencepost {
namespace {

/// Tries each event of `rest` that has no predecessor there as the next in `order`.
bool extendOrder(const Relation& required, std::vector<EventId>& order, const std::vector<EventId>& rest,
                 const std::function<bool(const std::vector<EventId>&)>& visit) {
  if (rest.empty()) return visit(order);
  for (const EventId next : rest) {
    if (std::ranges::any_of(rest, [&](EventId other) { return required.contains(other, next); })) continue;
    std::vector<EventId> remaining = rest;
    std::erase(remaining, next);
    order.push_back(next);
    if (!extendOrder(required, order, remaining, visit)) return false;
    order.pop_back();
  }
  return true;
}

/// A cat model may have a name of its own for program order or coherence order, which are still transitive.
bool canJoin(const Link& first, const Link& second) {
  const auto isTransitive = [](std::string_view name) {
    return name.empty() || name == "po" || name == "sb" || name == "co" || name == "mo";
  };
  return second.continuesPair || (first.within == second.within && isTransitive(first.within));
}

std::vector<EventId> seqCstCycleIn(const Violation& violation, const Relations<Relation>& relations) {
  std::vector<EventId> events;
  if (violation.axiom != Axiom::SeqCst11 && violation.axiom != Axiom::SeqCstRepaired) return events;
  Relation onCycle(relations.sb.size());
  for (const Link& link : violation.cycle) onCycle.add(link.from, link.from);
  const Relation required =
      onCycle * (violation.axiom == Axiom::SeqCst11 ? relations.scr() : relations.psc()) * onCycle;
  for (const Link& link : plus(PathRelation::ofEdges(Edge::Named, required)).shortestLoop().value_or(Path{}))
    events.push_back(link.from);
  return events;
}

}  // namespace

Path tidied(const Execution& execution, Path cycle) {
  for (std::size_t i = 0; i < cycle.size() && cycle.size() > 2;) {
    const std::size_t next = (i + 1) % cycle.size();
    if (execution.events[cycle[i].to].kind != EventKind::Fence && cycle[i].edge == cycle[next].edge &&
        (cycle[i].edge == Edge::Sb || cycle[i].edge == Edge::Mo) && canJoin(cycle[i], cycle[next])) {
      cycle[next].from = cycle[i].from;
      cycle[next].continuesPair = cycle[i].continuesPair;
      cycle.erase(cycle.begin() + static_cast<std::ptrdiff_t>(i));
    } else {
      ++i;
    }
  }
  std::rotate(cycle.begin(),
              std::ranges::min_element(
                  cycle, {}, [](const Link& link) { return std::pair(link.continuesPair, link.from); }),
              cycle.end());
  return cycle;
}

bool ConsistencyCheck::satisfies(Axiom axiom) const {
  return !hasLoop(axioms::mustBeIrreflexive(axiom, relations_));
}

bool ConsistencyCheck::consistent() const {
  return std::ranges::all_of(model_.axioms, [&](Axiom axiom) { return satisfies(axiom); });
}

std::vector<Fault> ConsistencyCheck::races() const {
  const BaseRelations& is = relations_.is;
  const Relation conflicts = (is.writes * is.loc | is.loc * is.writes) - is.sameThread - is.all;
  const Relation unordered =
      conflicts - is.atomic * is.loc * is.atomic - relations_.hb - inverse(relations_.hb);
  std::vector<Fault> races;
  unordered.forEachPair([&](EventId a, EventId b) {
    if (a < b) races.push_back(Fault::among(execution_, ErrorKind::DataRace, {a, b}));
  });
  return races;
}

std::vector<Fault> ConsistencyCheck::faults(const Program& program) const {
  const HappensBefore hb = [&](EventId a, EventId b) { return relations_.hb.contains(a, b); };
  std::vector<Fault> faults = races();
  findMemoryFaults(program, execution_, hb, faults);
  findThreadFaults(program, execution_, hb, faults);
  return faults;
}

void ConsistencyCheck::forEachSeqCstOrder(
    const std::function<bool(const std::vector<EventId>&)>& visit) const {
  Relation required = model_.has(Axiom::SeqCstRepaired) ? relations_.psc() : relations_.scr();
  if (model_.has(Axiom::CommitOrder)) required = axioms::commitOrder(relations_);
  if (model_.has(Axiom::Interleaving)) required = axioms::interleaving(relations_);
  std::vector<EventId> events;
  relations_.is.seqCst.forEachPair([&](EventId event, EventId /*itself*/) { events.push_back(event); });
  std::vector<EventId> order;
  extendOrder(required, order, events, visit);
}

std::optional<Violation> shortestViolation(const Execution& execution, const MemoryModel& model) {
  const ConsistencyCheck check(execution, model);
  if (check.consistent()) return std::nullopt;
  const Relations<PathRelation> relations(execution, model.sequence);
  std::optional<Violation> best;
  for (const Axiom axiom : model.axioms) {
    if (check.satisfies(axiom)) continue;
    Path cycle =
        tidied(execution, axioms::mustBeIrreflexive(axiom, relations).shortestLoop().value_or(Path{}));
    if (!best || cycle.size() < best->cycle.size()) best = {axiom, std::move(cycle)};
  }
  if (best) best->seqCstCycle = seqCstCycleIn(*best, check.relations());
  return best;
}

std::string_view nameOf(const Link& link) {
  switch (link.edge) {
    case Edge::Sb: return "sb";
    case Edge::Asw: return "asw";
    case Edge::Rf: return "rf";
    case Edge::Mo: return "mo";
    case Edge::Rb: return "rb";
    case Edge::Named: return link.name;
    case Edge::Initial: break;
  }
  return "init";
}

}  // namespace fencepost
