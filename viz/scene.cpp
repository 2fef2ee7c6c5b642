// What a scene contains: its boxes, their rows and columns, and its arrows.
#include "viz/scene.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "axiomatic/steps.hpp"
#include "core-lang/display/event_order.hpp"
#include "core-lang/display/excerpt.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/display/standing.hpp"
#include "core-lang/execution/waiter_sets.hpp"
#include "viz/arrow_set.hpp"
#include "viz/layout.hpp"

namespace fencepost {
namespace {

/// The line's number and text, on at most two short lines.
std::vector<std::string> quotation(const Program& program, Position position) {
  constexpr std::size_t width = 36;
  if (position.line == 0) return {};
  std::string text =
      fmt::format("{}: {}", position.line,
                  printable(trimmed(program.files[position.file].line(position.line)), 3 * width));
  if (characterCount(text) <= width) return {text};
  const std::size_t gap = text.find_last_of(" (", width - 1);
  if (gap < width / 3) return {printable(text, width)};
  return {std::string(trimmed(text.substr(0, gap + 1))), printable(text.substr(gap + 1), width)};
}

/// For a transitive relation, the pairs that no third event lies between.
Relation reduced(const Relation& order) { return order - order * order; }

ArrowKind arrowFor(Edge edge) {
  switch (edge) {
    case Edge::Sb: return ArrowKind::Sb;
    case Edge::Asw: return ArrowKind::Asw;
    case Edge::Rf: return ArrowKind::Rf;
    case Edge::Mo: return ArrowKind::Mo;
    case Edge::Rb: return ArrowKind::Rb;
    case Edge::Named: return ArrowKind::Shown;
    case Edge::Initial: break;
  }
  return ArrowKind::Hb;
}

/// The events that are shown, and those that can order them.
Excerpt excerptOf(const Program& program, const AnnotatedExecution& annotated, Table<EventId, bool> wanted) {
  const Table<EventId, bool> ordering = orderingEvents(annotated.execution);
  const Table<EventId, bool> past =
      annotated.isSliced ? pastOf(annotated.execution, annotated.faults.front()) : ordering;
  for (const EventId id : wanted.ids())
    wanted[id] = wanted[id] || (ordering[id] && past[id]) || !program.usesLibraries();
  Excerpt excerpt(annotated.execution, std::move(wanted));
  if (excerpt.execution.events.size() > limits::matrixEvents) {
    throw InputError(
        program.file().path(),
        fmt::format("an execution of more than {} events is too large to draw", limits::matrixEvents));
  }
  return excerpt;
}

class SceneMaker {
 public:
  SceneMaker(const Program& program, const AnnotatedExecution& annotated, Model model,
             const SceneOptions& options)
      : options_(options),
        program_(program),
        annotated_(annotated),
        execution_(annotated.execution),
        wanted_(annotated.shownEvents(program)),
        letters_(eventLetters(wanted_)),
        excerpt_(excerptOf(program, annotated, wanted_)),
        check_(excerpt_.execution, definitionOf(model)),
        shown_(excerpt_.execution.events.size()),
        boxOf_(execution_.events.size()) {}

  Scene make() {
    scene_.caption = printable(annotated_.caption, 400);
    scene_.cause = printable(annotated_.cause, 900);
    scene_.quotesSource = options_.quotesSource || program_.usesLibraries();
    addEvents();
    addInitialWrites();
    for (std::size_t i = 0; i < relationKinds; ++i) addRelation(static_cast<ArrowKind>(i));
    if (annotated_.violation) markCycle(annotated_.violation->cycle);
    markCause();
    for (const Fault& fault : annotated_.faults) markFault(fault);
    if (annotated_.isSliced) fold();
    scene_.arrows = arrows_.take();
    layOut(scene_);
    return std::move(scene_);
  }

 private:
  void addBox(EventId id, Box box) {
    shown_.add(excerpt_.ofWhole[id], excerpt_.ofWhole[id]);
    box.event = id;
    boxOf_[id] = scene_.boxes.add(std::move(box));
  }

  Box boxAt(std::string_view label, InstructionId instruction, ThreadId thread, int row) const {
    const Position position = instruction ? program_.code[instruction].position : Position{};
    return {
        .label = printable(label, 60),
        .source = scene_.quotesSource ? quotation(program_, position) : std::vector<std::string>{},
        .hint = position.line == 0
                    ? ""
                    : fmt::format("{}: {}", lineName(program_, position),
                                  printable(trimmed(program_.files[position.file].line(position.line)), 200)),
        .position = position,
        .column = static_cast<int>(thread.get()),
        .row = row};
  }

  /// A child starts below its fork, and a join stands below the end of its thread.
  void addEvents() {
    nextRow_.resize(execution_.threads.size());
    Table<EventId, int> rowAfter(execution_.events.size());
    for (const EventId id : displayOrder(execution_)) {
      const Event& event = execution_.events[id];
      int& row = nextRow_[event.thread];
      if (event.source && !event.reads() && (!annotated_.isSliced || wanted_[event.source]))
        row = std::max(row, rowAfter[event.source]);
      // In a slice, a read stands no higher than its write.
      if (annotated_.isSliced && event.reads() && wanted_[id] && wanted_[event.source] && !event.isPlain())
        row = std::max(row, rowAfter[event.source] - 1);
      if (wanted_[id])
        addBox(id, boxAt(letters_[id] + ": " + eventText(program_, execution_, id), event.origin,
                         event.thread, row++));
      rowAfter[id] = row;
    }
    for (const ThreadId thread : execution_.threads.ids())
      scene_.headings.push_back({threadName(program_, thread), {}});
  }

  /// Only those that matter are drawn, each above the first thread that reads it if there is room.
  void addInitialWrites() {
    std::map<EventId, int> columns;
    for (const EventId id : execution_.events.ids()) {
      const Event& event = execution_.events[id];
      if (!wanted_[id]) continue;
      if (event.reads() && !execution_.events[event.source].thread && !annotated_.isSliced)
        columns.try_emplace(event.source, event.thread.get());
    }
    for (const EventId id : execution_.events.ids()) {
      if (wanted_[id] && !execution_.events[id].thread) columns.try_emplace(id, 0);
    }
    Table<ThreadId, int> heights(execution_.threads.size());
    for (const auto& [id, wish] : columns) {
      // The nearest of the lowest columns.
      int column = wish;
      const auto rank = [&, nearTo = wish](int other) {
        return std::pair(heights[ThreadId(static_cast<std::size_t>(other))], std::abs(other - nearTo));
      };
      for (int other = 0; other < static_cast<int>(heights.size()); ++other)
        column = rank(other) < rank(column) ? other : column;
      const std::string text = (wanted_[id] ? letters_[id] + ": " : "") + eventText(program_, execution_, id);
      addBox(id, {.label = printable(text, 60),
                  .initial = true,
                  .column = column,
                  .row = -++heights[ThreadId(static_cast<std::size_t>(column))]});
    }
  }

  Relation seqCstOrder() const {
    std::vector<EventId> order = annotated_.seqCstOrder;
    for (EventId& id : order) id = excerpt_.ofWhole[id];
    if (order.empty()) {
      check_.forEachSeqCstOrder([&](const std::vector<EventId>& first) { return order = first, false; });
    }
    std::erase_if(order, [&](EventId id) { return !id || !shown_.contains(id, id); });
    Relation pairs(shown_.size());
    for (std::size_t i = 1; i < order.size(); ++i) pairs.add(order[i - 1], order[i]);
    return pairs;
  }

  Relation pairsOf(ArrowKind kind) const {
    const Relations<Relation>& r = check_.relations();
    // The excerpt of a test is all of it, so a cat model's relations fit.
    const auto own = [&](const char* name, const Relation& usual) {
      if (!annotated_.modelRelations) return usual;
      const auto found = annotated_.modelRelations->standardRelations.find(name);
      return found == annotated_.modelRelations->standardRelations.end() ? Relation(usual.size())
                                                                         : found->second;
    };
    const auto among = [&](const Relation& order) { return reduced(shown_ * order * shown_); };
    switch (kind) {
      case ArrowKind::Sb: return among(own("po", r.sb) & r.sb);
      case ArrowKind::Asw: return among(plus(r.sb | r.asw)) - r.is.sameThread;
      case ArrowKind::Rf: return r.rf;
      case ArrowKind::Mo: return among(r.mo) - (r.rf & r.is.initial);
      case ArrowKind::Sw: {
        const Relation sw = shown_ * own("sw", r.sw) * shown_ - r.is.sameThread - r.is.initial;
        return sw - r.sb * sw * optional(r.sb) - sw * r.sb;
      }
      case ArrowKind::Rb: return r.rb - r.rb * shown_ * r.mo - r.mo;
      case ArrowKind::Hb: return among(own("hb", r.hb) - r.is.initial) - r.is.sameThread;
      case ArrowKind::Sc:
        return annotated_.violation || annotated_.modelRelations ? Relation(r.sb.size()) : seqCstOrder();
      case ArrowKind::Rs: return r.release * own("rs", r.seq) - r.is.all;
      case ArrowKind::Shown:
      case ArrowKind::Race:
      case ArrowKind::Waits: break;
    }
    return Relation(r.sb.size());
  }

  void addRelation(ArrowKind kind) {
    const bool isOptional = !options_.kinds.contains(kind);
    if (isOptional && !options_.addsOptionalKinds) return;
    const auto addAll = [&](const Relation& pairs, std::string_view name) {
      (shown_ * pairs * shown_ - shown_).forEachPair([&](EventId from, EventId to) {
        if ((kind == ArrowKind::Rf || kind == ArrowKind::Mo || kind == ArrowKind::Rb) &&
            isOnWaiterSet(program_, excerpt_.execution.events[to]))
          return;
        Arrow::Meaning& added =
            arrows_.add(boxOf_[excerpt_.inWhole[from]], boxOf_[excerpt_.inWhole[to]], kind, name);
        if (added.kind == kind) added.isOptional = isOptional;
      });
    };
    addAll(pairsOf(kind), {});
    if (kind != ArrowKind::Shown || !annotated_.modelRelations) return;
    for (const auto& [name, pairs] : annotated_.modelRelations->shown) {
      const Relation drawn = shown_ * pairs * shown_ - shown_;
      addAll(hasLoop(plus(drawn)) ? drawn : reduced(drawn), name);
    }
  }

  /// A box for the place where a thread has stopped, below its last event.
  BoxId addStop(const Fault& fault, const Fault::Site& site) {
    const bool waits = fault.errorKind == ErrorKind::Deadlock || fault.errorKind == ErrorKind::Hang;
    BoxId last;
    for (const EventId id : execution_.eventsOf(site.thread)) last = boxOf_[id] ? boxOf_[id] : last;
    const BoxId stop = scene_.boxes.add(boxAt(
        waits ? standingOf(program_, execution_, site.thread).text : std::string(describe(fault.errorKind)),
        site.origin, site.thread, nextRow_[site.thread]++));
    if (last && (options_.kinds.contains(ArrowKind::Sb) || options_.addsOptionalKinds))
      arrows_.add(last, stop, ArrowKind::Sb).isOptional = !options_.kinds.contains(ArrowKind::Sb);
    return stop;
  }

  void markFault(const Fault& fault) {
    std::map<ThreadId, BoxId> stops;
    for (const Fault::Site& site : fault.sites) {
      const BoxId box = stops[site.thread] = site.event ? boxOf_[site.event] : addStop(fault, site);
      scene_.boxes[box].faulty = true;
      if (site.event) scene_.boxes[box].label += stuckSuffix(program_, execution_, fault, site);
    }
    // In a slice, the race's own line says enough about its two accesses.
    if (fault.errorKind == ErrorKind::DataRace || fault.errorKind == ErrorKind::Unsequenced)
      arrows_.addRace(boxOf_[fault.sites.front().event], boxOf_[fault.sites.back().event],
                      fault.errorKind == ErrorKind::DataRace ? "race" : "unsequenced", annotated_.isSliced);
    if (fault.errorKind == ErrorKind::Deadlock || fault.errorKind == ErrorKind::Hang) markWaits(stops);
  }

  /// From each waiting thread to the lock that holds its mutex, or to where the thread that it joins stands.
  void markWaits(const std::map<ThreadId, BoxId>& stops) {
    for (const auto& [thread, stop] : stops) {
      const Standing standing = standingOf(program_, execution_, thread);
      const auto other = stops.find(standing.awaited);
      const BoxId target = standing.lock          ? boxOf_[standing.lock]
                           : other != stops.end() ? other->second
                                                  : BoxId{};
      if (!target || target == stop) continue;
      const std::string_view text = standing.lock ? "held by" : "waits for";
      arrows_.add(stop, target, ArrowKind::Waits, text);
      if (std::ranges::count(waitCycleFrom(program_, execution_, thread), thread) == 0) continue;
      scene_.stress = "the cycle of waiters and holders";
      arrows_.stress(stop, target, ArrowKind::Waits, text);
      scene_.boxes[target].isStressed = true;
      if (standing.lock && other != stops.end() && other->second != target)
        arrows_.stress(target, other->second, ArrowKind::Sb, "sb");
    }
  }

  void markCause() {
    if (annotated_.faults.empty() || !program_.usesLibraries()) return;
    for (const Link& link : annotated_.weakLinks) {
      if (!boxOf_[link.from] || !boxOf_[link.to]) continue;
      const bool isRead = link.edge == Edge::Rf;
      scene_.stress = isRead ? "fails to order the threads" : "misses a write";
      arrows_.stress(boxOf_[link.from], boxOf_[link.to], arrowFor(link.edge),
                     isRead ? "rf, no sw" : "rb, misses");
    }
    for (const auto& [id, order] : annotated_.remedies) {
      if (!boxOf_[id]) continue;
      Box& box = scene_.boxes[boxOf_[id]];
      box.isStressed = true;
      box.source.push_back(fmt::format("make this {}", nameOf(order)));
    }
    for (const Fault::Site& site : annotated_.faults.front().sites) {
      const Diagnostic place = program_.diagnose(program_.code[site.origin].position, {});
      scene_.quotes.emplace_back(
          printable(fmt::format("{} {}:{}", threadName(program_, site.thread),
                                place.path.substr(place.path.rfind('/') + 1), place.line)),
          printable(trimmed(place.sourceLine), 200));
    }
  }

  /// Drops the threads that have no box, and says how much the others leave out.
  void fold() {
    Table<ThreadId, unsigned> folded(execution_.threads.size());
    const Table<EventId, bool> notable = notableEvents(program_, execution_, {});
    for (const EventId id : notable.ids()) {
      if (notable[id] && !wanted_[id]) ++folded[execution_.events[id].thread];
    }
    std::map<int, int> columns;
    for (const Box& box : scene_.boxes) columns[box.column];
    scene_.headings.clear();
    for (auto& [old, column] : columns) {
      const ThreadId thread(static_cast<std::size_t>(old));
      column = static_cast<int>(scene_.headings.size());
      scene_.headings.push_back({threadName(program_, thread), {}});
      if (folded[thread] == 0) continue;
      scene_.headings.back().text += fmt::format(" ({} folded)", folded[thread]);
      scene_.note =
          "folded: events of the thread that are not drawn, since they are further from the error; --full "
          "draws all";
    }
    for (Box& box : scene_.boxes) box.column = columns[box.column];
  }

  /// The same steps as the explanation in words has.
  void markCycle(const Path& cycle) {
    if (!cycle.empty()) scene_.stress = "the forbidden cycle";
    for (const PathStep& step : stepsOf(cycle)) {
      const ArrowKind kind = step.relation == "sw"    ? ArrowKind::Sw
                             : step.links.size() == 1 ? arrowFor(step.links.front().edge)
                                                      : ArrowKind::Shown;
      if (step.from() != step.to())
        arrows_.stress(boxOf_[step.from()], boxOf_[step.to()], kind, step.relation);
      for (const Link& link : step.links) {
        if (step.links.size() > 1 && link.from != link.to && options_.kinds.contains(arrowFor(link.edge)))
          arrows_.add(boxOf_[link.from], boxOf_[link.to], arrowFor(link.edge)).isGround = true;
      }
      scene_.boxes[boxOf_[step.from()]].isStressed = true;
    }
  }

  const SceneOptions& options_;
  const Program& program_;
  const AnnotatedExecution& annotated_;
  const Execution& execution_;
  Table<EventId, bool> wanted_;
  Table<EventId, std::string> letters_;
  Excerpt excerpt_;
  // Relations are over the events of the excerpt.
  ConsistencyCheck check_;
  Relation shown_;
  ArrowSet arrows_;
  Table<EventId, BoxId> boxOf_;
  Table<ThreadId, int> nextRow_;
  Scene scene_;
};

}  // namespace

Scene sceneOf(const Program& program, const AnnotatedExecution& annotated, Model model,
              const SceneOptions& options) {
  return SceneMaker(program, annotated, model, options).make();
}

}  // namespace fencepost
