// The tokens of litmus tests and of the core language, and the errors that point at them.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core-lang/ir/address.hpp"
#include "core-lang/ir/long_integers.hpp"
#include "core-lang/source_file.hpp"

namespace fencepost {

struct Token {
  enum class Kind : std::uint8_t { Name, Number, Symbol, End };
  Kind kind = Kind::End;
  std::string_view text;
  std::size_t offset = 0;

  bool isName() const { return kind == Kind::Name; }
  bool isNumber() const { return kind == Kind::Number; }
  /// `'text'`, or `the end of the file`.
  std::string quoted() const;
};

class Tokens {
 public:
  explicit Tokens(const SourceFile& file) : file_(file) {}

  /// Whether `(*` opens a comment, as it does outside the threads of a litmus test.
  void allowParenthesisComments(bool allowed);
  /// `screen` sees every name before the parser does, and may refuse it.
  void screenNames(std::function<void(const Token&)> screen) { screen_ = std::move(screen); }

  const Token& peek();
  /// The token after the next one.
  Token peekSecond();
  Token next();
  bool at(std::string_view text) { return peek().text == text; }
  bool atEnd() { return peek().kind == Token::Kind::End; }
  bool accept(std::string_view text);
  /// `context` continues the sentence "expected ';' ...".
  Token expect(std::string_view text, std::string_view context);
  Token expectName(std::string_view what);
  /// The value of a number token, without its suffix.
  Value numberIn(const Token& token) const;
  LongInteger longNumberIn(const Token& token) const;

  /// The text from the next token on, for the parts of a header that are not made of tokens.
  std::string_view rest();
  void skip(std::size_t bytes);
  /// Passes over a string literal, which is no token, if one is next.
  bool skipString();

  Position positionOf(const Token& token) const { return file_.positionAt(token.offset); }
  Diagnostic diagnose(const Token& token, std::string message) const {
    return file_.diagnose(positionOf(token), std::move(message));
  }
  [[noreturn]] void fail(const Token& token, std::string message) const;
  /// Fails at the next token with "expected `what`, found ...".
  [[noreturn]] void failExpecting(std::string_view what);

  /// Counts one level of nesting while it lives, so that no input can overflow the stack.
  class Nested {
   public:
    explicit Nested(Tokens& tokens);
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { --tokens_.depth_; }

   private:
    Tokens& tokens_;
  };

 private:
  std::size_t skipSpace(std::size_t offset) const;
  std::size_t skipComment(std::size_t offset) const;
  Token scan(std::size_t offset) const;
  [[noreturn]] void failAtCharacter(std::size_t offset) const;

  const SourceFile& file_;
  std::size_t consumed_ = 0;
  std::optional<Token> next_;
  bool parenthesisComments_ = false;
  unsigned depth_ = 0;
  std::function<void(const Token&)> screen_;
};

/// `; did you mean 'x'?` if one of `candidates` is a near miss of `word`, otherwise nothing.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

/// The keys of `map`, as candidates for a suggestion.
template <class Map>
std::vector<std::string> namesIn(const Map& map) {
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.emplace_back(entry.first);
  return names;
}

}  // namespace fencepost
