// A relation that keeps, for each pair, a shortest path of basic edges that puts it there.
//
// The models' definitions are evaluated over these to explain a verdict, so an explanation can never
// disagree with the axiom that it explains.
#pragma once

#include <optional>
#include <vector>

#include "axiomatic/relation.hpp"

namespace fencepost {

class PathRelation {
 public:
  explicit PathRelation(std::size_t size = 0) : pairs_(size), paths_(size * size) {}

  static PathRelation ofEdges(Edge edge, const Relation& pairs, std::string_view name = {});
  static PathRelation ofSet(const Relation& members);
  /// The same pairs, each of whose paths is told as one step of the relation `name`, unless that would hide
  /// an `sw`.
  static PathRelation derived(std::string_view name, PathRelation relation);
  const Relation& pairs() const { return pairs_; }
  const Path& path(EventId from, EventId to) const { return paths_[from.get() * pairs_.size() + to.get()]; }

  /// The shortest path from an event to itself.
  std::optional<Path> shortestLoop() const;

  friend PathRelation operator|(PathRelation a, const PathRelation& b);
  friend PathRelation operator&(PathRelation a, const Relation& b);
  friend PathRelation operator-(PathRelation a, const Relation& b);
  friend PathRelation operator*(const PathRelation& a, const PathRelation& b);
  friend PathRelation plus(PathRelation a);
  friend PathRelation optional(PathRelation a);

 private:
  /// Keeps `first` followed by `second`, if that is the shortest path so far.
  void offer(EventId from, EventId to, const Path& first, const Path& second = {});

  Relation pairs_;
  std::vector<Path> paths_;
};

}  // namespace fencepost
