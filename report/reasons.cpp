#include "report/reasons.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "axiomatic/path_relation.hpp"
#include "axiomatic/steps.hpp"
#include "core-lang/display/naming.hpp"
#include "report/describer.hpp"

namespace fencepost {
namespace {

/// A relation that keeps its paths takes time in the cube of this.
constexpr std::size_t mostEventsWithReasons = 100;

bool isPartOfHappensBefore(const PathStep& step) {
  return step.relation == "sw" ||
         (step.links.size() == 1 && (step.relation == "sb" || step.relation == "po" ||
                                     step.relation == "asw" || step.relation == "init"));
}

class Narrator {
 public:
  Narrator(const Program& program, const AnnotatedExecution& annotated)
      : execution_(annotated.execution), describer_(program, annotated) {}

  std::string nameOf(EventId id) const {
    return describer_.isShown(id) ? describer_.letterOf(id) : describer_.of(id).text;
  }

  /// `b synchronises with e`, with the fences and the release sequence that make it so.
  std::string synchronisation(const PathStep& step) const {
    std::span<const Link> links = step.links;
    std::vector<std::string> grounds;
    if (isFence(step.from()) && links.size() > 1) {
      grounds.push_back(
          fmt::format("{} is a release fence before {}", nameOf(step.from()), described(links.front().to)));
      links = links.subspan(1);
    }
    const bool endsInFence = isFence(step.to()) && links.size() > 1;
    if (endsInFence) links = links.first(links.size() - 1);
    const Link& read = links.back();
    const std::string reader = endsInFence ? described(read.to) : nameOf(read.to);
    if (links.size() > 1) {
      grounds.push_back(fmt::format("{} reads {}, which is in the release sequence of {}", reader,
                                    described(read.from), nameOf(links.front().from)));
    } else if (step.links.size() > 1) {
      grounds.push_back(fmt::format("{} reads {}", reader, grounds.empty() ? nameOf(read.from) : "that"));
    }
    if (endsInFence)
      grounds.push_back(fmt::format("{} is an acquire fence after that read", nameOf(step.to())));
    return fmt::format("{} synchronises with {}", nameOf(step.from()), nameOf(step.to())) +
           (grounds.empty() ? "" : ", since " + listed(grounds));
  }

  /// `b synchronises with c, so a happens before d.` Nothing if no step of `chain` is an `sw`.
  std::string happensBefore(std::span<const PathStep> chain) const {
    std::vector<std::string> parts;
    bool hasGrounds = false;
    for (const PathStep& step : chain) {
      if (step.relation != "sw") continue;
      parts.push_back(synchronisation(step));
      hasGrounds = hasGrounds || step.links.size() > 1;
    }
    if (parts.empty()) return "";
    const EventId first = chain.front().from();
    const EventId last = chain.back().to();
    return fmt::format("{} {} happens before {}.",
                       hasGrounds ? fmt::format("{}. So", fmt::join(parts, "; ")) : listed(parts) + ", so",
                       nameOf(first), first == last ? "itself" : nameOf(last));
  }

  /// Of a relation that only the author of a cat model knows.
  std::string composition(const PathStep& step) const {
    std::string text = fmt::format("{} is {}-before {}, since {}", nameOf(step.from()), step.relation,
                                   nameOf(step.to()), nameOf(step.from()));
    for (const Link& link : step.links) {
      const bool isLast = &link == &step.links.back();
      text += fmt::format(" {} {}", verbFor(fencepost::nameOf(link)),
                          isLast ? nameOf(link.to) + "." : described(link.to) + ", which");
    }
    return text;
  }

  std::string seqCstOrder(std::span<const EventId> cycle) const {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < cycle.size(); ++i)
      parts.push_back(fmt::format("{} before {}", nameOf(cycle[i]),
                                  cycle.size() == 1 ? "itself" : nameOf(cycle[(i + 1) % cycle.size()])));
    return fmt::format("The seq_cst order would have to put {}.", listed(parts));
  }

  const Describer& describer() const { return describer_; }

 private:
  bool isFence(EventId id) const { return execution_.events[id].kind == EventKind::Fence; }

  /// An event inside a step has no row of its own.
  std::string described(EventId id) const {
    return fmt::format("{} ({})", nameOf(id), describer_.of(id).text);
  }

  static std::string listed(std::span<const std::string> parts) {
    if (parts.size() == 1) return parts.front();
    return fmt::format("{}{} and {}", fmt::join(parts.first(parts.size() - 1), ", "),
                       parts.size() > 2 ? "," : "", parts.back());
  }

  const Execution& execution_;
  Describer describer_;
};

std::vector<std::string> reasonsFor(const Narrator& narrator, const Violation& violation) {
  std::vector<PathStep> steps = stepsOf(violation.cycle);
  // No chain of `hb` is to wrap round the end.
  const auto lastOther = std::find_if_not(steps.rbegin(), steps.rend(), isPartOfHappensBefore);
  std::rotate(steps.begin(), lastOther.base(), steps.end());
  std::vector<std::string> reasons;
  for (auto step = steps.begin(); step != steps.end();) {
    const auto end = std::find_if_not(step, steps.end(), isPartOfHappensBefore);
    if (std::string chain = narrator.happensBefore({step, end}); !chain.empty())
      reasons.push_back(std::move(chain));
    if (end == steps.end()) break;
    if (end->links.size() > 1) reasons.push_back(narrator.composition(*end));
    step = end + 1;
  }
  if (!violation.seqCstCycle.empty()) reasons.push_back(narrator.seqCstOrder(violation.seqCstCycle));
  return reasons;
}

std::string_view ruleOf(ReleaseSequence sequence) {
  switch (sequence) {
    case ReleaseSequence::Updates:
      return "as in C++20, only updates continue a release sequence, and a later store of the same thread "
             "does not";
    case ReleaseSequence::Blocking: return "a store of another thread ends a release sequence";
    case ReleaseSequence::Rc11: break;
  }
  return "a release sequence takes in no more than one later store of the same thread, and then updates";
}

}  // namespace

std::string_view verbFor(std::string_view relation) {
  if (relation == "sb" || relation == "po") return "is sequenced before";
  if (relation == "sw") return "synchronises with";
  if (relation == "asw") return "starts or ends a thread before";
  if (relation == "rf") return "is read by";
  if (relation == "mo" || relation == "co") return "is overwritten by";
  if (relation == "rb" || relation == "fr") return "reads a value older than";
  return relation == "init" ? "comes before" : "leads to";
}

CycleRow cycleOf(const Program& program, const AnnotatedExecution& annotated) {
  const Violation& violation = annotated.violation.value();
  const Narrator narrator(program, annotated);
  CycleRow row{.axiom = violation.name(),
               .state = annotated.execution.state ? stateText(program, *annotated.execution.state) : "",
               .reasons = reasonsFor(narrator, violation)};
  for (const PathStep& step : stepsOf(violation.cycle)) {
    row.steps.push_back({row.events.size(), std::string(step.relation)});
    for (const Link& link : step.links) {
      row.events.push_back(narrator.describer().of(link.from));
      row.edges.emplace_back(nameOf(link));
    }
  }
  return row;
}

std::vector<std::string> synchronisationsOf(const Program& program, const AnnotatedExecution& annotated,
                                            Model model) {
  const Execution& execution = annotated.execution;
  std::vector<std::string> sentences;
  if (execution.events.size() > mostEventsWithReasons) return sentences;
  const Narrator narrator(program, annotated);
  const Relations<PathRelation> relations(execution, definitionOf(model).sequence);
  (relations.is.rf - relations.is.sameThread - relations.is.initial)
      .forEachPair([&](EventId write, EventId read) {
        const Path* shortest = nullptr;
        relations.sw.pairs().forEachPair([&](EventId from, EventId to) {
          const Path& path = relations.sw.path(from, to);
          const Link& last = path.back().edge == Edge::Rf ? path.back() : path[path.size() - 2];
          if (last.to == read && !relations.is.sameThread.contains(from, to) &&
              (shortest == nullptr || path.size() < shortest->size()))
            shortest = &path;
        });
        if (shortest != nullptr) {
          sentences.push_back(narrator.synchronisation({"sw", *shortest}) + ".");
        } else if (!relations.hb.pairs().contains(write, read)) {
          sentences.push_back(fmt::format("{} reads {} without synchronising with it.", narrator.nameOf(read),
                                          narrator.nameOf(write)));
        }
      });
  return sentences;
}

std::string releaseSequenceNote(const Program& program, const AnnotatedExecution& annotated, Model model) {
  const Fault& fault = annotated.faults.front();
  if (fault.errorKind != ErrorKind::DataRace || annotated.execution.events.size() > mostEventsWithReasons)
    return "";
  const ReleaseSequence own = definitionOf(model).sequence;
  const EventId one = fault.sites.front().event;
  const EventId other = fault.sites.back().event;
  for (const Model longer : {Model::C11, Model::Rc11}) {
    const ReleaseSequence sequence = definitionOf(longer).sequence;
    if (sequence == own) continue;
    const Relation hb = Relations<Relation>(annotated.execution, sequence).hb;
    if (!hb.contains(one, other) && !hb.contains(other, one)) continue;
    const Relations<PathRelation> relations(annotated.execution, sequence);
    const Path& path =
        hb.contains(one, other) ? relations.hb.path(one, other) : relations.hb.path(other, one);
    return fmt::format("Under {} these two are ordered: {} But under {}, {}.", nameOf(longer),
                       Narrator(program, annotated).happensBefore(stepsOf(path)), nameOf(model), ruleOf(own));
  }
  return "";
}

}  // namespace fencepost
