#include "analysis/causes/weak_orders.hpp"

#include <fmt/format.h>

#include "core-lang/display/naming.hpp"
#include "core-lang/display/standing.hpp"

namespace fencepost {
namespace {

std::string linkText(const Program& program, const Execution& execution, EventId write, EventId read) {
  const Event& from = execution.events[write];
  const Event& to = execution.events[read];
  return fmt::format("{} publishes through {} with {}, and {} reads it with {}",
                     lineName(program, program.code[from.origin].position),
                     locationName(program, execution, from.location), operationText(program, from),
                     lineName(program, program.code[to.origin].position), operationText(program, to));
}

std::string staleText(const Program& program, const Execution& execution, std::span<const Link> misses) {
  std::vector<std::string> clauses;
  for (const Link& link : misses) {
    const Event& read = execution.events[link.from];
    std::string clause = fmt::format("{} reads an old value of {}, and misses the write of {}",
                                     lineName(program, read), locationName(program, execution, read.location),
                                     lineName(program, execution.events[link.to]));
    if (std::ranges::count(clauses, clause) == 0) clauses.push_back(std::move(clause));
  }
  return fmt::format("{}", fmt::join(clauses, ", while "));
}

/// Returns whether one of them is to seq_cst.
bool listChanges(const Program& program, const OrderSites& sites, const Assignment& orders,
                 Diagnosis& diagnosis) {
  bool needsSeqCst = false;
  for (const SiteId id : sites.ids()) {
    const OrderSite& site = sites[id];
    if (orders[id] == site.original) continue;
    const bool onFailure = orders[id].failure != site.original.failure;
    const auto sharesLine = [&](const OrderSite& other) {
      return other.position != site.position && other.position.file == site.position.file &&
             other.position.line == site.position.line;
    };
    const std::string which =
        std::ranges::none_of(sites, sharesLine)
            ? ""
            : fmt::format(" (the {} at column {})", site.noun(), program.diagnose(site.position, {}).column);
    diagnosis.changes.push_back(
        fmt::format("{} {}{}{}", lineName(program, site.position), nameOf(orders[id].order), which,
                    onFailure ? fmt::format(" ({} on failure)", nameOf(orders[id].failure)) : ""));
    needsSeqCst = needsSeqCst || orders[id].order == Order::SeqCst;
  }
  return needsSeqCst;
}

}  // namespace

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

bool explainByOrders(const Program& program, const OrderSites& sites, Evidence& evidence,
                     const Assignment& orders, Diagnosis& diagnosis) {
  const bool needsSeqCst = listChanges(program, sites, orders, diagnosis);
  AnnotatedExecution& annotated = diagnosis.annotated;
  const Execution& execution = annotated.execution;
  const auto isChanged = [&](EventId id) {
    const SiteId site = evidence.siteOf(execution.events[id]);
    return site && orders[site] != sites[site].original;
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
    if (diagnosis.cause.empty()) diagnosis.cause = linkText(program, execution, link->from, end[-1].to);
  }
  if (needsSeqCst && !annotated.weakLinks.empty())
    diagnosis.cause = staleText(program, execution, annotated.weakLinks);
  if (diagnosis.cause.empty()) diagnosis.cause = "the memory orders are too weak to rule this out";
  return !path.empty();
}

}  // namespace fencepost
