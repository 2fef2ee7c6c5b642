// Views: the writes that a thread has observed, and the accesses that happen before its next step.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace fencepost::states {

/// Names one message, or one epoch: all that a thread did between two releases. Every view has `None`. The
/// numbers have no order, and are reused.
enum class Token : std::uint8_t { None };

/// A set of tokens.
class View {
 public:
  static constexpr unsigned capacity = 256;

  static View all() { return ~View{}; }

  bool contains(Token token) const { return token == Token::None || (wordOf(token) & bitOf(token)) != 0; }
  void add(Token token) {
    if (token != Token::None) words_[static_cast<unsigned>(token) / 64] |= bitOf(token);
  }
  bool empty() const { return (words_[0] | words_[1] | words_[2] | words_[3]) == 0; }
  bool isIn(const View& other) const { return (*this & ~other).empty(); }

  /// The first token that it lacks, or `None`.
  Token firstMissing() const {
    for (unsigned i = 0; i < words_.size(); ++i) {
      const std::uint64_t missing = ~(words_[i] | (i == 0 ? 1 : 0));
      if (missing != 0) return static_cast<Token>(64 * i + static_cast<unsigned>(std::countr_zero(missing)));
    }
    return Token::None;
  }

  template <class Visit>
  void forEach(Visit visit) const {
    for (unsigned i = 0; i < words_.size(); ++i) {
      for (std::uint64_t rest = words_[i]; rest != 0; rest &= rest - 1)
        visit(static_cast<Token>(64 * i + static_cast<unsigned>(std::countr_zero(rest))));
    }
  }

  View& operator|=(const View& other) {
    for (unsigned i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
    return *this;
  }
  View& operator&=(const View& other) {
    for (unsigned i = 0; i < words_.size(); ++i) words_[i] &= other.words_[i];
    return *this;
  }
  View operator~() const {
    View rest;
    for (unsigned i = 0; i < words_.size(); ++i) rest.words_[i] = ~words_[i];
    return rest;
  }
  friend View operator&(View left, const View& right) { return left &= right; }
  friend View operator|(View left, const View& right) { return left |= right; }
  bool operator==(const View&) const = default;

 private:
  std::uint64_t wordOf(Token token) const { return words_[static_cast<unsigned>(token) / 64]; }
  static std::uint64_t bitOf(Token token) { return std::uint64_t{1} << static_cast<unsigned>(token) % 64; }

  std::array<std::uint64_t, capacity / 64> words_{};
};

}  // namespace fencepost::states
