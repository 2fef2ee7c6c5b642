// Sets of threads and vector clocks, laid out for the compiler's vector instructions.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "core-lang/limits.hpp"

namespace fencepost::dpor {

/// A thread's place in the graph's tables. A forked thread takes the lowest free one.
using ThreadIndex = std::uint8_t;
/// An event's number in its thread, from 1.
using Epoch = std::int16_t;

class ThreadSet {
 public:
  void insert(ThreadIndex slot) { words_[slot / 64U] |= bit(slot); }
  void erase(ThreadIndex slot) { words_[slot / 64U] &= ~bit(slot); }
  bool contains(ThreadIndex slot) const { return (words_[slot / 64U] & bit(slot)) != 0; }
  bool empty() const { return (words_[0] | words_[1]) == 0; }
  ThreadIndex first() const {
    return static_cast<ThreadIndex>(words_[0] != 0 ? std::countr_zero(words_[0])
                                                   : 64 + std::countr_zero(words_[1]));
  }

  ThreadSet operator&(const ThreadSet& other) const {
    return {words_[0] & other.words_[0], words_[1] & other.words_[1]};
  }
  ThreadSet operator|(const ThreadSet& other) const {
    return {words_[0] | other.words_[0], words_[1] | other.words_[1]};
  }
  ThreadSet operator~() const { return {~words_[0], ~words_[1]}; }

  // A set is its own iterator.
  ThreadSet() = default;
  ThreadSet begin() const { return *this; }
  static ThreadSet end() { return {}; }
  ThreadIndex operator*() const { return first(); }
  bool operator!=(const ThreadSet& /*end*/) const { return !empty(); }
  void operator++() {
    if (words_[0] != 0) {
      words_[0] &= words_[0] - 1;
    } else {
      words_[1] &= words_[1] - 1;
    }
  }

 private:
  ThreadSet(std::uint64_t low, std::uint64_t high) : words_{low, high} {}
  static std::uint64_t bit(ThreadIndex slot) { return std::uint64_t{1} << (slot % 64U); }

  std::array<std::uint64_t, limits::threads / 64> words_{};
};

/// How many blocks of a clock are in use. It only grows, so the blocks above it are all zero.
struct ClockWidth {
  unsigned blocks = 1;
};

class Clock {
 public:
  static constexpr unsigned lanes = 16;

  Epoch operator[](ThreadIndex slot) const { return blocks_[slot / lanes][slot % lanes]; }
  /// The threads whose epoch is not zero.
  const ThreadSet& known() const { return known_; }

  void set(ThreadIndex slot, Epoch epoch) {
    blocks_[slot / lanes][slot % lanes] = epoch;
    known_.insert(slot);
  }

  void assign(const Clock& other, ClockWidth width) {
    known_ = other.known_;
    blocks_[0] = other.blocks_[0];
    if (width.blocks == 1) return;
    blocks_[1] = other.blocks_[1];
    for (unsigned i = 2; i < width.blocks; ++i) blocks_[i] = other.blocks_[i];
  }

  void assignJoin(const Clock& a, const Clock& b, ClockWidth width) {
    known_ = a.known_ | b.known_;
    for (unsigned i = 0; i < width.blocks; ++i) {
      Block joined;
      for (unsigned lane = 0; lane < lanes; ++lane)
        joined[lane] = std::max(a.blocks_[i][lane], b.blocks_[i][lane]);
      blocks_[i] = joined;
    }
  }

  void join(const Clock& other, ClockWidth width) { assignJoin(*this, other, width); }

 private:
  using Block = std::array<Epoch, lanes>;
  ThreadSet known_;
  alignas(16) std::array<Block, limits::threads / lanes> blocks_{};
};

}  // namespace fencepost::dpor
