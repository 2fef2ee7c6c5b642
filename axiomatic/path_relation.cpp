#include "axiomatic/path_relation.hpp"

#include <algorithm>

namespace fencepost {

void PathRelation::offer(EventId from, EventId to, const Path& first, const Path& second) {
  if (pairs_.contains(from, to) && path(from, to).size() <= first.size() + second.size()) return;
  Path joined = first;
  joined.insert(joined.end(), second.begin(), second.end());
  pairs_.add(from, to);
  paths_[from.get() * pairs_.size() + to.get()] = std::move(joined);
}

PathRelation PathRelation::ofEdges(Edge edge, const Relation& pairs, std::string_view name) {
  PathRelation result(pairs.size());
  pairs.forEachPair([&](EventId from, EventId to) { result.offer(from, to, {{from, edge, to, name}}); });
  return result;
}

PathRelation PathRelation::ofSet(const Relation& members) {
  PathRelation result(members.size());
  result.pairs_ = members;
  return result;
}

PathRelation PathRelation::derived(std::string_view name, PathRelation relation) {
  for (Path& path : relation.paths_) {
    if (name != "sw" && std::ranges::count(path, "sw", &Link::within) != 0) continue;
    for (Link& link : path) link.within = name, link.continuesPair = &link != path.data();
  }
  return relation;
}

std::optional<Path> PathRelation::shortestLoop() const {
  std::optional<Path> best;
  pairs_.forEachPair([&](EventId from, EventId to) {
    if (from == to && (!best || path(from, to).size() < best->size())) best = path(from, to);
  });
  return best;
}

PathRelation operator|(PathRelation a, const PathRelation& b) {
  b.pairs_.forEachPair([&](EventId from, EventId to) { a.offer(from, to, b.path(from, to)); });
  return a;
}

PathRelation operator&(PathRelation a, const Relation& b) {
  a.pairs_ = a.pairs_ & b;
  return a;
}

PathRelation operator-(PathRelation a, const Relation& b) {
  a.pairs_ = a.pairs_ - b;
  return a;
}

PathRelation operator*(const PathRelation& a, const PathRelation& b) {
  PathRelation result(a.pairs_.size());
  const IndexRange<EventId> events{EventId(0), EventId(a.pairs_.size())};
  a.pairs_.forEachPair([&](EventId from, EventId middle) {
    for (const EventId to : events) {
      if (b.pairs_.contains(middle, to)) result.offer(from, to, a.path(from, middle), b.path(middle, to));
    }
  });
  return result;
}

PathRelation plus(PathRelation a) {
  const IndexRange<EventId> events{EventId(0), EventId(a.pairs_.size())};
  for (const EventId middle : events) {
    for (const EventId from : events) {
      if (!a.pairs_.contains(from, middle)) continue;
      for (const EventId to : events) {
        if (a.pairs_.contains(middle, to)) a.offer(from, to, a.path(from, middle), a.path(middle, to));
      }
    }
  }
  return a;
}

PathRelation optional(PathRelation a) {
  for (std::size_t i = 0; i < a.pairs_.size(); ++i) a.offer(EventId(i), EventId(i), {});
  return a;
}

}  // namespace fencepost
