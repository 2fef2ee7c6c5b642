// The algebra of relations, on rows of bits that the caller owns. `Relation` gives each result storage of its
// own, and the cat evaluator reuses its storage from one execution to the next.
//
// All operands of a call have the same stride. The bits of a row beyond the last event are 0.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <type_traits>

namespace fencepost::matrix {

using Bits = std::uint64_t;

/// How many words a row needs.
constexpr std::size_t strideFor(std::size_t size) { return size <= 64 ? 1 : (size + 63) / 64; }

/// A view. A set has one row, and a relation one for each event.
template <class Word>
struct RowsOf {
  Word* bits = nullptr;  ///< May be null for an empty set or relation, which no function here accepts.
  std::size_t stride = 1;

  explicit operator bool() const { return bits != nullptr; }
  operator RowsOf<const Bits>() const requires(!std::is_const_v<Word>) { return {bits, stride}; }
  Word* operator[](std::size_t row) const { return bits + row * stride; }
  bool has(std::size_t row, std::size_t column) const {
    return ((*this)[row][column / 64] >> column % 64 & 1U) != 0;
  }
  void add(std::size_t row, std::size_t column) const { (*this)[row][column / 64] |= Bits{1} << column % 64; }
  void remove(std::size_t row, std::size_t column) const {
    (*this)[row][column / 64] &= ~(Bits{1} << column % 64);
  }
  void addRow(std::size_t row, const Bits* other) const {
    for (std::size_t word = 0; word < stride; ++word) (*this)[row][word] |= other[word];
  }
  template <class Visit>
  void forEachIn(std::size_t row, Visit visit) const {
    for (std::size_t word = 0; word < stride; ++word) {
      for (Bits rest = (*this)[row][word]; rest != 0; rest &= rest - 1)
        visit(64 * word + static_cast<std::size_t>(std::countr_zero(rest)));
    }
  }
};

using Rows = RowsOf<Bits>;
using ConstRows = RowsOf<const Bits>;

// On sets or relations of `height` rows. `out` may be an operand.

inline bool isEmpty(ConstRows a, std::size_t height) {
  Bits any = 0;
  for (std::size_t word = 0; word < height * a.stride; ++word) any |= a.bits[word];
  return any == 0;
}

inline void unite(Rows out, ConstRows a, ConstRows b, std::size_t height) {
  std::transform(a.bits, a[height], b.bits, out.bits, std::bit_or{});
}

inline void intersect(Rows out, ConstRows a, ConstRows b, std::size_t height) {
  std::transform(a.bits, a[height], b.bits, out.bits, std::bit_and{});
}

inline void subtract(Rows out, ConstRows a, ConstRows b, std::size_t height) {
  std::transform(a.bits, a[height], b.bits, out.bits, [](Bits x, Bits y) { return x & ~y; });
}

// On relations over `size` events. `out` is not an operand.

/// Overwrites `out` with `a ; b`.
void compose(Rows out, ConstRows a, ConstRows b, std::size_t size);
/// Adds `a⁻¹` to `out`.
void addInverse(Rows out, ConstRows a, std::size_t size);
/// Makes `a` transitive.
void close(Rows a, std::size_t size);
bool isIrreflexive(ConstRows a, std::size_t size);
/// Overwrites the one row of `scratch`.
bool isAcyclic(ConstRows a, std::size_t size, Rows scratch);

}  // namespace fencepost::matrix
