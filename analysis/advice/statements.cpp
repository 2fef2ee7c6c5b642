#include "analysis/advice/statements.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

namespace fencepost {
namespace {

bool isInWord(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) != 0;
}

std::size_t lengthOfToken(std::string_view text) {
  std::size_t length = 1;
  const auto extendWhile = [&](auto goesOn) {
    while (length < text.size() && goesOn(text[length])) ++length;
  };
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size()) + 2;
  if (text.starts_with("|||") || text.starts_with("->")) return text.front() == '|' ? 3 : 2;
  if (text.starts_with("//") || text.starts_with('#')) {
    extendWhile([&](char c) { return c != '\n' || text[length - 1] == '\\'; });
  } else if (text.front() == '"' || text.front() == '\'') {
    while (length < text.size() && text[length] != text.front() && text[length] != '\n')
      length += text[length] == '\\' ? 2U : 1U;
    ++length;
  } else if (isInWord(text.front())) {
    extendWhile([&](char c) { return isInWord(c) || (c == '\'' && text.front() <= '9'); });
  }
  return length;
}

/// Where the text stands after some tokens.
struct Syntax {
  struct Bracket {
    bool holdsStatements = false;
    bool isBodyOfDo = false;
    unsigned bareDos =
        0;  ///< The loops inside it whose body has no braces, and whose `while` is yet to come.
  };

  std::vector<Bracket> open;
  std::string_view previous = ";";
  bool isAtStart = false;
  bool isInLabel = false;
  bool isInReturnType = false;

  bool canAddBefore(std::string_view token) const {
    const bool begins = isInWord(token.front()) || isOneOf(token, {"*", "(", "+", "-", "}", ")"});
    return isAtStart && begins && open.back().bareDos == 0 &&
           !isOneOf(token, {"else", "case", "default", "catch"});
  }

  void take(std::string_view token) {
    const bool wasAtStart = std::exchange(isAtStart, false);
    if (previous == "do" && token != "{") ++open.back().bareDos;
    if (token == "while" && wasAtStart && open.back().bareDos > 0) --open.back().bareDos;
    if (isOneOf(token, {"{", "(", "["})) {
      isAtStart = token == "{" ? wasAtStart || isInReturnType ||
                                     isOneOf(previous, {")", "]", "else", "do", "try", "const", "noexcept",
                                                        "mutable", "override"})
                               : previous == "Fork" && open.front().holdsStatements;
      open.push_back({isAtStart, previous == "do" && token == "{"});
    } else if (isOneOf(token, {"}", ")", "]"}) && open.size() > 1) {
      const Bracket closed = open.back();
      open.pop_back();
      isAtStart = token == "}" && closed.holdsStatements && !closed.isBodyOfDo && open.back().holdsStatements;
    } else if (token == ";" || token == "|||" || (token == ":" && isInLabel)) {
      isAtStart = open.back().holdsStatements;
    }
    // The value of a `case` may have `::` in it, and is then passed over.
    isInLabel = token == "case" || token == "default" || (isInLabel && isInWord(token.front()));
    isInReturnType =
        (token == "->" && previous == ")") ||
        (isInReturnType && (isInWord(token.front()) || isOneOf(token, {":", "<", ">", "*", "&"})));
    previous = token;
  }
};

/// Each branch of an `#if` starts where the `#if` stands, and a statement starts after it only if one does
/// after each.
class Conditionals {
 public:
  void take(std::string_view directive, Syntax& syntax) {
    directive = trimmed(directive.substr(1));
    if (directive.starts_with("if")) {
      open_.push_back({syntax});
    } else if (directive.starts_with("el") && !open_.empty()) {
      open_.back().allEndAtStart = open_.back().allEndAtStart && syntax.isAtStart;
      open_.back().hasElse = directive.starts_with("else");
      syntax = open_.back().before;
    } else if (directive.starts_with("endif") && !open_.empty()) {
      const Conditional& ended = open_.back();
      syntax.isAtStart = syntax.isAtStart && ended.allEndAtStart && (ended.hasElse || ended.before.isAtStart);
      open_.pop_back();
    } else if (directive.starts_with("pragma") || directive.starts_with("include")) {
      // It may govern the next statement.
      syntax.isAtStart = false;
    }
  }

 private:
  struct Conditional {
    Syntax before;
    bool allEndAtStart = true;
    bool hasElse = false;
  };

  std::vector<Conditional> open_;
};

}  // namespace

std::vector<std::size_t> statementBoundaries(const Program& program) {
  const std::string_view text = program.file().text();
  const bool isCore = program.language == Language::Core;
  std::vector<std::size_t> offsets;
  Syntax syntax{.open = {{.holdsStatements = isCore}}, .isAtStart = isCore};
  Conditionals conditionals;
  for (std::string_view rest = trimmed(text); !rest.empty();) {
    const std::string_view token = rest.substr(0, lengthOfToken(rest));
    const auto offset = static_cast<std::size_t>(token.data() - text.data());
    rest = trimmed(rest.substr(token.size()));
    if (token.starts_with("//") || token.starts_with("/*")) continue;
    if (token.starts_with('#')) {
      conditionals.take(token, syntax);
      continue;
    }
    const bool splitsSign =
        program.language == Language::CppMem && offset > 0 && text[offset - 1] == '}' && token == "}";
    if (syntax.canAddBefore(token) && !splitsSign) offsets.push_back(offset);
    syntax.take(token);
  }
  return offsets;
}

}  // namespace fencepost
