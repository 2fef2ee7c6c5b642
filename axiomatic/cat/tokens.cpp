#include "axiomatic/cat/tokens.hpp"

#include <algorithm>
#include <array>

namespace fencepost::cat {
namespace {

constexpr std::array keywords{
    "acyclic", "and",       "as",    "assert",  "begin",        "call",        "catdep", "debug",
    "do",      "else",      "empty", "end",     "enum",         "flag",        "forall", "from",
    "fun",     "if",        "in",    "include", "instructions", "irreflexive", "let",    "match",
    "not",     "procedure", "rec",   "show",    "subset",       "then",        "try",    "undefined_unless",
    "unshow",  "variant",   "when",  "with"};
/// The longer ones come first.
constexpr std::array<std::string_view, 24> signs{"||", "&&", "++", "->", "-1", "(", ")", "{",
                                                 "}",  "[",  "]",  "_",  "0",  "|", "&", "*",
                                                 "~",  "+",  "^",  "\\", "?",  "=", ";", ","};

bool isLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

std::size_t nameLength(std::string_view text) {
  std::size_t length = text.starts_with('_') ? 1 : 0;
  if (length == text.size() || !isLetter(text[length])) return 0;
  while (length < text.size() && !text.substr(length).starts_with("->") &&
         (isLetter(text[length]) ||
          std::string_view("0123456789_.-").find(text[length]) != std::string_view::npos))
    ++length;
  return length + (text.substr(length).starts_with('\'') ? 1 : 0);
}

/// Comments nest. 0 if this one never ends.
std::size_t commentLength(std::string_view text) {
  std::size_t depth = 0;
  for (std::size_t at = 0; at + 1 < text.size(); ++at) {
    if (text.substr(at, 2) == "(*") {
      ++depth, ++at;
    } else if (text.substr(at, 2) == "*)") {
      if (--depth == 0) return at + 2;
      ++at;
    }
  }
  return 0;
}

}  // namespace

std::vector<Token> wordsOf(const SourceFile& file) {
  std::vector<Token> words;
  const std::string_view text = file.text();
  for (std::size_t at = 0, length = 0; at < text.size(); at += length) {
    const std::string_view rest = text.substr(at);
    const auto fail = [&](const char* message) {
      throw InputError(file.diagnose(file.positionAt(at), message));
    };
    const auto* const sign =
        std::ranges::find_if(signs, [&](std::string_view each) { return rest.starts_with(each); });
    if (rest.front() == ' ' || rest.front() == '\t' || rest.front() == '\n') {
      length = 1;
    } else if (rest.starts_with("//") || rest.starts_with('#')) {
      length = std::min(rest.find('\n'), rest.size());
    } else if (rest.starts_with("(*")) {
      length = commentLength(rest);
      if (length == 0) fail("this comment has no '*)'");
    } else if (rest.starts_with('"')) {
      length = rest.find('"', 1) + 1;
      if (length == 0) fail("this string has no closing quote");
      words.push_back({Token::Kind::Text, rest.substr(1, length - 2), at});
    } else if (rest.starts_with('\'') && nameLength(rest.substr(1)) != 0) {
      length = 1 + nameLength(rest.substr(1));
      words.push_back({Token::Kind::Tag, rest.substr(0, length), at});
    } else if (nameLength(rest) != 0) {
      length = nameLength(rest);
      const std::string_view name = rest.substr(0, length);
      words.push_back(
          {std::ranges::count(keywords, name) != 0 ? Token::Kind::Keyword : Token::Kind::Name, name, at});
    } else if (sign != signs.end()) {
      length = sign->size();
      words.push_back({Token::Kind::Sign, *sign, at});
    } else {
      fail("the cat language has no such character; its operators are | & \\ ; * + ? ~ and ^-1");
    }
  }
  words.push_back({Token::Kind::End, {}, text.size()});
  return words;
}

}  // namespace fencepost::cat
