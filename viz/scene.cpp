// What a scene contains: its boxes, their rows and columns, and its arrows.
#include "viz/scene.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "core-lang/display/event_order.hpp"
#include "core-lang/display/excerpt.hpp"
#include "core-lang/display/naming.hpp"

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
  SceneMaker(const Program& program, const AnnotatedExecution& annotated, Model model)
      : program_(program),
        annotated_(annotated),
        execution_(annotated.execution),
        wanted_(annotated.shownEvents(program)),
        letters_(eventLetters(wanted_)),
        excerpt_(excerptOf(program, annotated, wanted_)),
        check_(excerpt_.execution, definitionOf(model)),
        shown_(excerpt_.execution.events.size()),
        boxOf_(execution_.events.size()) {}

  Scene make(const ArrowKinds& kinds) {
    scene_.caption = printable(annotated_.caption, 400);
    addEvents();
    addInitialWrites();
    for (const ArrowKind kind : kinds) {
      (shown_ * pairsOf(kind) * shown_).forEachPair([&](EventId from, EventId to) {
        arrow(kind, excerpt_.inWhole[from], excerpt_.inWhole[to]);
      });
    }
    if (annotated_.modelRelations && kinds.contains(ArrowKind::Shown)) addShownRelations();
    markFaults();
    if (annotated_.violation) markCycle(annotated_.violation->cycle);
    markCause();
    if (annotated_.isSliced) fold();
    layOut(scene_);
    return std::move(scene_);
  }

 private:
  void addBox(EventId id, Box box) {
    shown_.add(excerpt_.ofWhole[id], excerpt_.ofWhole[id]);
    boxOf_[id] = scene_.boxes.add(std::move(box));
  }

  Box boxAt(std::string_view label, InstructionId instruction, ThreadId thread, int row) const {
    const Position position = instruction ? program_.code[instruction].position : Position{};
    return {.label = printable(label, 60),
            .source = quotation(program_, position),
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
      case ArrowKind::Race: break;
    }
    return Relation(r.sb.size());
  }

  Arrow& arrow(ArrowKind kind, EventId from, EventId to) {
    const auto [place, isNew] = arrows_.try_emplace({kind, from, to}, scene_.arrows.size());
    if (isNew)
      scene_.arrows.push_back(
          {.kind = kind, .from = boxOf_[from], .to = boxOf_[to], .text = std::string(styleOf(kind).name)});
    return scene_.arrows[place->second];
  }

  Arrow& namedArrow(std::string_view name, EventId from, EventId to) {
    Arrow& named = arrow(ArrowKind::Shown, from, to);
    named.text = printable(named.text == styleOf(ArrowKind::Shown).name || named.text == name
                               ? std::string(name)
                               : fmt::format("{}, {}", named.text, name),
                           30);
    return named;
  }

  void addShownRelations() {
    for (const auto& [name, pairs] : annotated_.modelRelations->shown) {
      const Relation drawn = shown_ * pairs * shown_ - shown_;
      (hasLoop(plus(drawn)) ? drawn : reduced(drawn))
          .forEachPair(
              [&, label = std::string_view(name)](EventId from, EventId to) { namedArrow(label, from, to); });
    }
  }

  void markFaults() {
    for (const Fault& fault : annotated_.faults) {
      for (const Fault::Site& site : fault.sites) {
        const bool waits = fault.errorKind == ErrorKind::Deadlock || fault.errorKind == ErrorKind::Hang;
        const BoxId box =
            site.event
                ? boxOf_[site.event]
                : scene_.boxes.add(boxAt(waits ? "waits for ever" : std::string(describe(fault.errorKind)),
                                         site.origin, site.thread, nextRow_[site.thread]++));
        scene_.boxes[box].faulty = true;
      }
      if (fault.errorKind == ErrorKind::DataRace || fault.errorKind == ErrorKind::Unsequenced) {
        Arrow& conflict = arrow(ArrowKind::Race, fault.sites.front().event, fault.sites.back().event);
        if (fault.errorKind == ErrorKind::Unsequenced) conflict.text = "unsequenced";
      }
    }
  }

  void markCause() {
    if (annotated_.faults.empty() || !program_.usesLibraries()) return;
    scene_.isSliced = annotated_.isSliced;
    scene_.cause = printable(annotated_.cause, 600);
    scene_.hasCycle = !annotated_.weakLinks.empty();
    for (const Link& link : annotated_.weakLinks) {
      if (!boxOf_[link.from] || !boxOf_[link.to]) continue;
      Arrow& weak = arrow(arrowFor(link.edge), link.from, link.to);
      weak.inCycle = true;
      weak.text += link.edge == Edge::Rf ? ", no sw" : ", stale";
    }
    for (const auto& [id, order] : annotated_.remedies) {
      if (!boxOf_[id]) continue;
      Box& box = scene_.boxes[boxOf_[id]];
      box.inCycle = true;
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
    // The race's own line says enough about its two accesses.
    std::erase_if(scene_.arrows, [&](const Arrow& each) {
      return (each.kind == ArrowKind::Rf || each.kind == ArrowKind::Mo) && !each.inCycle &&
             scene_.boxes[each.from].faulty && scene_.boxes[each.to].faulty &&
             annotated_.faults.front().errorKind == ErrorKind::DataRace;
    });
    std::map<int, int> columns;
    for (const Box& box : scene_.boxes) columns[box.column];
    scene_.headings.clear();
    for (auto& [old, column] : columns) {
      const ThreadId thread(static_cast<std::size_t>(old));
      column = static_cast<int>(scene_.headings.size());
      scene_.headings.push_back({threadName(program_, thread) +
                                     (folded[thread] == 0 ? "" : fmt::format(" ({} folded)", folded[thread])),
                                 {}});
    }
    for (Box& box : scene_.boxes) box.column = columns[box.column];
  }

  void markCycle(const Path& cycle) {
    scene_.hasCycle = true;
    for (const Link& link : cycle) {
      if (link.from != link.to)
        (link.edge == Edge::Named ? namedArrow(link.name, link.from, link.to)
                                  : arrow(arrowFor(link.edge), link.from, link.to))
            .inCycle = true;
      scene_.boxes[boxOf_[link.from]].inCycle = true;
    }
  }

  const Program& program_;
  const AnnotatedExecution& annotated_;
  const Execution& execution_;
  Table<EventId, bool> wanted_;
  Table<EventId, std::string> letters_;
  Excerpt excerpt_;
  // Relations are over the events of the excerpt.
  ConsistencyCheck check_;
  Relation shown_;
  std::map<std::tuple<ArrowKind, EventId, EventId>, std::size_t> arrows_;
  Table<EventId, BoxId> boxOf_;
  Table<ThreadId, int> nextRow_;
  Scene scene_;
};

}  // namespace

Scene sceneOf(const Program& program, const AnnotatedExecution& annotated, Model model,
              const ArrowKinds& kinds) {
  return SceneMaker(program, annotated, model).make(kinds);
}

}  // namespace fencepost
