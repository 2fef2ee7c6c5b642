// Binary relations on events, as bit matrices.
//
//     a * b   a ; b        a | b   a ∪ b        optional(a)   a?        star(a)      a*
//     a & b   a ∩ b        a - b   a \ b        plus(a)       a⁺        inverse(a)   a⁻¹
//
// A set of events `[S]` is the relation that pairs each member with itself.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/index.hpp"

namespace fencepost {

/// The edges from which every other relation is made.
enum class Edge : std::uint8_t { Sb, Asw, Rf, Mo, Rb, Initial, Named };

struct Link {
  EventId from;
  Edge edge = Edge::Sb;
  EventId to;
  std::string_view name;  ///< Of a `Named` edge. It lives as long as its cat model.
};

using Path = std::vector<Link>;

class Relation {
 public:
  explicit Relation(std::size_t size = 0) : size_(size), stride_((size + 63) / 64), bits_(size * stride_) {}

  /// Only `PathRelation` remembers what kind of edge a pair is.
  static Relation ofEdges(Edge /*edge*/, Relation pairs) { return pairs; }
  static Relation ofSet(Relation members) { return members; }
  const Relation& pairs() const { return *this; }

  std::size_t size() const { return size_; }
  bool empty() const;
  bool contains(EventId a, EventId b) const { return (bits_[wordOf(a, b)] >> (b.get() % 64) & 1U) != 0; }
  void add(EventId a, EventId b) { bits_[wordOf(a, b)] |= std::uint64_t{1} << (b.get() % 64); }

  template <class Visit>
  void forEachPair(Visit visit) const {
    for (std::size_t a = 0; a < size_; ++a) {
      for (std::size_t word = 0; word < stride_; ++word) {
        for (std::uint64_t rest = bits_[a * stride_ + word]; rest != 0; rest &= rest - 1) {
          visit(EventId(a), EventId(64 * word + static_cast<std::size_t>(std::countr_zero(rest))));
        }
      }
    }
  }

  friend Relation operator|(Relation a, const Relation& b);
  friend Relation operator&(Relation a, const Relation& b);
  friend Relation operator-(Relation a, const Relation& b);
  friend Relation operator*(const Relation& a, const Relation& b);
  friend Relation plus(Relation a);

 private:
  std::size_t wordOf(EventId a, EventId b) const { return a.get() * stride_ + b.get() / 64; }
  void addRow(EventId row, const Relation& other, EventId otherRow);

  std::size_t size_;
  std::size_t stride_;
  std::vector<std::uint64_t> bits_;
};

Relation optional(Relation a);
Relation inverse(const Relation& a);
bool hasLoop(const Relation& a);

}  // namespace fencepost
