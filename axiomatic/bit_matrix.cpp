#include "axiomatic/bit_matrix.hpp"

#include "base/invariant.hpp"

namespace fencepost::matrix {

void compose(Rows out, ConstRows a, ConstRows b, std::size_t size) {
  FENCEPOST_ASSERT(a.stride == strideFor(size) && b.stride == a.stride && out.stride == a.stride);
  FENCEPOST_ASSERT(size == 0 || (out.bits != a.bits && out.bits != b.bits));
  if (out.stride != 1) {
    std::fill(out.bits, out[size], 0);
    for (std::size_t from = 0; from < size; ++from)
      a.forEachIn(from, [&](std::size_t middle) { out.addRow(from, b[middle]); });
    return;
  }
  // Most rows of most relations are empty, or hold only their own event.
  Bits staying = 0;
  Bits leading = 0;
  for (std::size_t i = 0; i < size; ++i) {
    staying |= b.bits[i] & Bits{1} << i;
    leading |= Bits{(b.bits[i] & ~(Bits{1} << i)) != 0} << i;
  }
  for (std::size_t from = 0; from < size; ++from) {
    Bits row = a.bits[from] & staying;
    for (Bits rest = a.bits[from] & leading; rest != 0; rest &= rest - 1)
      row |= b.bits[std::countr_zero(rest)];
    out.bits[from] = row;
  }
}

void addInverse(Rows out, ConstRows a, std::size_t size) {
  for (std::size_t from = 0; from < size; ++from)
    a.forEachIn(from, [&](std::size_t to) { out.add(to, from); });
}

// Warshall's algorithm.
void close(Rows a, std::size_t size) {
  for (std::size_t middle = 0; middle < size; ++middle) {
    if (a.stride == 1) {
      const Bits onward = a.bits[middle];
      if (onward == 0) continue;
      for (std::size_t from = 0; from < size; ++from) a.bits[from] |= onward & -(a.bits[from] >> middle & 1U);
    } else if (!isEmpty({a[middle], a.stride}, 1)) {
      for (std::size_t from = 0; from < size; ++from) {
        if (a.has(from, middle)) a.addRow(from, a[middle]);
      }
    }
  }
}

bool isIrreflexive(ConstRows a, std::size_t size) {
  for (std::size_t i = 0; i < size; ++i) {
    if (a.has(i, i)) return false;
  }
  return true;
}

// Removes the events that have no successor among the remaining ones, until only cycles could remain.
bool isAcyclic(ConstRows a, std::size_t size, Rows scratch) {
  const Rows remaining = scratch;
  std::fill_n(remaining.bits, a.stride, 0);
  for (std::size_t i = 0; i < size; ++i) remaining.add(0, i);
  std::size_t count = size;
  for (std::size_t before = 0; before != count;) {
    before = count;
    for (std::size_t i = size; i-- > 0;) {
      Bits onward = remaining.has(0, i) ? 0 : 1;
      for (std::size_t word = 0; word < a.stride; ++word) onward |= a[i][word] & remaining.bits[word];
      if (onward == 0) remaining.remove(0, i), --count;
    }
  }
  return count == 0;
}

}  // namespace fencepost::matrix
