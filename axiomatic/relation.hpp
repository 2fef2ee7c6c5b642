// Binary relations on events, as bit matrices.
//
//     a * b   a ; b        a | b   a ∪ b        optional(a)   a?        star(a)      a*
//     a & b   a ∩ b        a - b   a \ b        plus(a)       a⁺        inverse(a)   a⁻¹
//
// A set of events `[S]` is the relation that pairs each member with itself.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "axiomatic/bit_matrix.hpp"
#include "base/index.hpp"

namespace fencepost {

/// The edges from which every other relation is made.
enum class Edge : std::uint8_t { Sb, Asw, Rf, Mo, Rb, Initial, Named };

struct Link {
  EventId from;
  Edge edge = Edge::Sb;
  EventId to;
  std::string_view name;  ///< Of a `Named` edge. It lives as long as its cat model.
  /// The derived relation, such as `sw`, of which a run of links is one pair. See axiomatic/steps.hpp.
  std::string_view within;
  bool continuesPair = false;  ///< It belongs to the same pair as the link before it.
};

using Path = std::vector<Link>;

class Relation {
 public:
  explicit Relation(std::size_t size = 0)
      : size_(size), stride_(matrix::strideFor(size)), bits_(size * stride_) {}

  /// Only `PathRelation` remembers what kind of edge a pair is.
  static Relation ofEdges(Edge /*edge*/, Relation pairs) { return pairs; }
  static Relation ofSet(Relation members) { return members; }
  static Relation derived(std::string_view /*name*/, Relation pairs) { return pairs; }
  const Relation& pairs() const { return *this; }

  std::size_t size() const { return size_; }
  bool empty() const;
  bool contains(EventId a, EventId b) const { return rows().has(a.get(), b.get()); }
  void add(EventId a, EventId b) { rows().add(a.get(), b.get()); }

  template <class Visit>
  void forEachPair(Visit visit) const {
    for (std::size_t a = 0; a < size_; ++a)
      rows().forEachIn(a, [&](std::size_t b) { visit(EventId(a), EventId(b)); });
  }

  friend Relation operator|(Relation a, const Relation& b);
  friend Relation operator&(Relation a, const Relation& b);
  friend Relation operator-(Relation a, const Relation& b);
  friend Relation operator*(const Relation& a, const Relation& b);
  friend Relation plus(Relation a);
  friend Relation inverse(const Relation& a);
  friend bool hasLoop(const Relation& a);

 private:
  matrix::Rows rows() { return {bits_.data(), stride_}; }
  matrix::ConstRows rows() const { return {bits_.data(), stride_}; }

  std::size_t size_;
  std::size_t stride_;
  std::vector<matrix::Bits> bits_;
};

Relation optional(Relation a);

}  // namespace fencepost
