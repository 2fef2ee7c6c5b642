#include "axiomatic/relation.hpp"

#include <algorithm>
#include <functional>
#include <span>

namespace fencepost {

bool Relation::empty() const {
  return std::ranges::all_of(bits_, [](std::uint64_t word) { return word == 0; });
}

void Relation::addRow(EventId row, const Relation& other, EventId otherRow) {
  for (std::size_t word = 0; word < stride_; ++word)
    bits_[row.get() * stride_ + word] |= other.bits_[otherRow.get() * stride_ + word];
}

Relation operator|(Relation a, const Relation& b) {
  std::ranges::transform(a.bits_, b.bits_, a.bits_.begin(), std::bit_or{});
  return a;
}

Relation operator&(Relation a, const Relation& b) {
  std::ranges::transform(a.bits_, b.bits_, a.bits_.begin(), std::bit_and{});
  return a;
}

Relation operator-(Relation a, const Relation& b) {
  std::ranges::transform(a.bits_, b.bits_, a.bits_.begin(),
                         [](std::uint64_t x, std::uint64_t y) { return x & ~y; });
  return a;
}

Relation operator*(const Relation& a, const Relation& b) {
  Relation result(a.size());
  a.forEachPair([&](EventId from, EventId middle) { result.addRow(from, b, middle); });
  return result;
}

Relation plus(Relation a) {
  const IndexRange<EventId> events{EventId(0), EventId(a.size())};
  for (const EventId middle : events) {
    const auto row = std::span(a.bits_).subspan(middle.get() * a.stride_, a.stride_);
    if (std::ranges::all_of(row, [](std::uint64_t word) { return word == 0; })) continue;
    for (const EventId from : events) {
      if (a.contains(from, middle)) a.addRow(from, a, middle);
    }
  }
  return a;
}

Relation optional(Relation a) {
  for (std::size_t i = 0; i < a.size(); ++i) a.add(EventId(i), EventId(i));
  return a;
}

Relation inverse(const Relation& a) {
  Relation result(a.size());
  a.forEachPair([&](EventId from, EventId to) { result.add(to, from); });
  return result;
}

bool hasLoop(const Relation& a) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a.contains(EventId(i), EventId(i))) return true;
  }
  return false;
}

}  // namespace fencepost
