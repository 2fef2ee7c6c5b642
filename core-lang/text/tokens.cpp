#include "core-lang/text/tokens.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

#include <fmt/format.h>

#include "core-lang/limits.hpp"

namespace fencepost {
namespace {

using namespace std::string_view_literals;

constexpr std::array longSymbols{"<<="sv, ">>="sv, "/\\"sv, "\\/"sv, "=>"sv, ":="sv, "=="sv, "!="sv, "<="sv,
                                 ">="sv,  "&&"sv,  "||"sv,  "<<"sv,  ">>"sv, "++"sv, "--"sv, "+="sv, "-="sv,
                                 "*="sv,  "/="sv,  "%="sv,  "&="sv,  "|="sv, "^="sv, "->"sv};
constexpr std::string_view shortSymbols = "(){}[];,:?=<>+-*/%&|^~!.";

struct Lookalike {
  std::string_view character;
  std::string_view name;
  std::string_view replacement;
};
constexpr std::array<Lookalike, 11> lookalikes{{{"\u201C", "typographic quote", "\""},
                                                {"\u201D", "typographic quote", "\""},
                                                {"\u2018", "typographic quote", "'"},
                                                {"\u2019", "typographic quote", "'"},
                                                {"\u2013", "typographic dash", "-"},
                                                {"\u2014", "typographic dash", "-"},
                                                {"\u2212", "typographic minus", "-"},
                                                {"\u2227", "logic sign", "/\\"},
                                                {"\u2228", "logic sign", "\\/"},
                                                {"\u00AC", "logic sign", "~"},
                                                {"\u2217", "typographic star", "*"}}};

bool isDigit(char c) { return c >= '0' && c <= '9'; }
bool isWordCharacter(char c) {
  return isDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

std::size_t editDistance(std::string_view a, std::string_view b) {
  const auto differ = [](char x, char y) -> std::size_t { return (x | 0x20) == (y | 0x20) ? 0 : 1; };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      diagonal =
          std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + differ(letter, b[j - 1])}));
    }
  }
  return row.back();
}

}  // namespace

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest = 100;
  std::string best;
  std::size_t least = std::min<std::size_t>(2 + word.size() / 4, 4);
  for (const std::string& candidate : candidates) {
    if (word.size() > longest || candidate.size() > longest) continue;
    if (const std::size_t distance = editDistance(word, candidate); distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best.empty() ? "" : fmt::format("; did you mean '{}'?", best);
}

std::string Token::quoted() const {
  return kind == Kind::End ? "the end of the file" : fmt::format("'{}'", text.substr(0, 80));
}

Tokens::Nested::Nested(Tokens& tokens) : tokens_(tokens) {
  if (++tokens.depth_ > limits::nesting)
    tokens.fail(tokens.peek(), fmt::format("nesting is deeper than the limit of {} levels", limits::nesting));
}

void Tokens::allowParenthesisComments(bool allowed) {
  parenthesisComments_ = allowed;
  next_.reset();
}

const Token& Tokens::peek() {
  if (next_) return *next_;
  const Token& token = next_.emplace(scan(skipSpace(consumed_)));
  if (token.isName() && screen_) screen_(token);
  return token;
}

Token Tokens::peekSecond() { return scan(skipSpace(peek().offset + peek().text.size())); }

Token Tokens::next() {
  const Token token = peek();
  consumed_ = token.offset + token.text.size();
  next_.reset();
  return token;
}

bool Tokens::accept(std::string_view text) {
  if (!at(text)) return false;
  next();
  return true;
}

Token Tokens::expect(std::string_view text, std::string_view context) {
  if (at(text)) return next();
  // What is missing at the end of a line is shown there, not at the start of the next one.
  const Token gap{.offset = consumed_};
  const bool lineEnded = positionOf(gap).line != positionOf(peek()).line;
  fail(lineEnded ? gap : peek(), fmt::format("expected '{}' {}, found {}", text, context, peek().quoted()));
}

Token Tokens::expectName(std::string_view what) {
  if (!peek().isName()) failExpecting(what);
  return next();
}

Value Tokens::numberIn(const Token& token) const {
  const LongInteger value = longNumberIn(token);
  if (value >> 64U != 0) fail(token, "this number does not fit in 64 bits");
  return static_cast<Value>(value);
}

LongInteger Tokens::longNumberIn(const Token& token) const {
  std::string_view digits = token.text.substr(0, token.text.find_last_not_of("uUlL") + 1);
  int base = digits.size() > 1 && digits[0] == '0' ? 8 : 10;
  if (base == 8 && !isDigit(digits[1])) {
    const std::size_t marker = "xXbB"sv.find(digits[1]);
    if (marker != std::string_view::npos) digits.remove_prefix(2);
    base = marker < 2 ? 16 : 2;
  }
  if (digits.empty()) fail(token, token.quoted() + " is not an integer");
  LongInteger value = 0;
  for (const char& character : digits) {
    unsigned digit = 0;
    if (std::from_chars(&character, &character + 1, digit, base).ec != std::errc{})
      fail(token, token.quoted() + " is not an integer");
    if (__builtin_mul_overflow(value, base, &value) || __builtin_add_overflow(value, digit, &value))
      fail(token, "this number does not fit in 64 bits, nor in 128");
  }
  return value;
}

std::string_view Tokens::rest() {
  consumed_ = skipSpace(consumed_);
  return std::string_view(file_.text()).substr(consumed_);
}

void Tokens::skip(std::size_t bytes) {
  consumed_ += std::min(bytes, file_.text().size() - consumed_);
  next_.reset();
}

bool Tokens::skipString() {
  const std::string_view text = rest();
  if (!text.starts_with('"')) return false;
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"' && text[end] != '\n') end += text[end] == '\\' ? 2U : 1U;
  if (end >= text.size() || text[end] != '"') fail({.offset = consumed_}, "this string is never closed");
  skip(end + 1);
  return true;
}

void Tokens::fail(const Token& token, std::string message) const {
  throw InputError(diagnose(token, std::move(message)));
}

void Tokens::failExpecting(std::string_view what) {
  fail(peek(), fmt::format("expected {}, found {}", what, peek().quoted()));
}

std::size_t Tokens::skipSpace(std::size_t offset) const {
  for (;;) {
    const std::string_view text = std::string_view(file_.text()).substr(offset);
    if (text.empty() || isWordCharacter(text.front())) return offset;
    const std::size_t after =
        " \n\t\f\v"sv.find(text.front()) != std::string_view::npos ? offset + 1 : skipComment(offset);
    if (after == offset) return offset;
    offset = after;
  }
}

std::size_t Tokens::skipComment(std::size_t offset) const {
  const std::string_view text = file_.text();
  const std::string_view opener = text.substr(offset, 2);
  if (opener == "//") return std::min(text.find('\n', offset), text.size());
  const bool nests = parenthesisComments_ && opener == "(*";
  if (opener != "/*" && !nests) return offset;
  const std::string_view closer = nests ? "*)" : "*/";
  unsigned depth = 1;
  for (std::size_t i = offset + 2; i < text.size(); ++i) {
    if (text.substr(i, 2) == closer) {
      if (--depth == 0) return i + 2;
      ++i;
    } else if (nests && text.substr(i, 2) == opener) {
      ++depth;
      ++i;
    }
  }
  fail({.offset = offset}, fmt::format("this comment is never closed; end it with '{}'", closer));
}

Token Tokens::scan(std::size_t offset) const {
  const std::string_view text = std::string_view(file_.text()).substr(offset);
  if (text.empty()) return {Token::Kind::End, text, consumed_};
  // C++ names stand for those of C.
  constexpr std::string_view qualifier = "std::";
  if (text.starts_with(qualifier) && text.size() > qualifier.size() &&
      isWordCharacter(text[qualifier.size()]) && !text.substr(qualifier.size()).starts_with(qualifier)) {
    const Token name = scan(offset + qualifier.size());
    return name.text == "atomic"
               ? Token{name.kind, text.substr(0, qualifier.size() + name.text.size()), offset}
               : name;
  }
  if (isWordCharacter(text.front())) {
    const std::string_view word(text.begin(), std::ranges::find_if_not(text, isWordCharacter));
    return {isDigit(text.front()) ? Token::Kind::Number : Token::Kind::Name, word, offset};
  }
  for (const std::string_view symbol : longSymbols) {
    if (symbol.front() == text.front() && text.starts_with(symbol))
      return {Token::Kind::Symbol, symbol, offset};
  }
  if (shortSymbols.find(text.front()) == std::string_view::npos) failAtCharacter(offset);
  return {Token::Kind::Symbol, text.substr(0, 1), offset};
}

void Tokens::failAtCharacter(std::size_t offset) const {
  const std::string_view text = std::string_view(file_.text()).substr(offset);
  const Token place{.offset = offset};
  for (const auto& [character, name, replacement] : lookalikes) {
    if (text.starts_with(character))
      fail(place, fmt::format("{} is a {}; write a plain {} instead", character, name, replacement));
  }
  if (text.front() == '#')
    fail(place, "there is no preprocessor here; C and C++ sources need a .c or .cpp suffix");
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < ' ') fail(place, fmt::format("unexpected control character {:#04x}", lead));
  fail(place, fmt::format("unexpected character '{}'",
                          text.substr(0, static_cast<std::size_t>(std::max(std::countl_one(lead), 1)))));
}

}  // namespace fencepost
