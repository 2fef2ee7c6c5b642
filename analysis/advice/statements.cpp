#include "analysis/advice/statements.hpp"

#include <algorithm>
#include <cctype>

namespace fencepost {
namespace {

bool isInWord(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) != 0;
}

/// Words, literals and single signs, without comments and directives.
std::vector<std::string_view> roughTokensOf(std::string_view text) {
  std::vector<std::string_view> tokens;
  while (!(text = trimmed(text)).empty()) {
    std::size_t length = 1;
    const bool isSkipped = text.starts_with("//") || text.starts_with("/*") || text.starts_with('#');
    if (text.starts_with("/*")) {
      length = std::min(text.find("*/", 2), text.size()) + 2;
    } else if (isSkipped) {
      while (length < text.size() && (text[length] != '\n' || text[length - 1] == '\\')) ++length;
    } else if (text.front() == '"' || text.front() == '\'') {
      while (length < text.size() && text[length] != text.front() && text[length] != '\n')
        length += text[length] == '\\' ? 2U : 1U;
      ++length;
    } else if (isInWord(text.front())) {
      length = static_cast<std::size_t>(std::ranges::find_if_not(text, isInWord) - text.begin());
    }
    if (!isSkipped) tokens.push_back(text.substr(0, length));
    text.remove_prefix(std::min(length, text.size()));
  }
  return tokens;
}

struct Bracket {
  bool holdsStatements = false;
  bool isBodyOfDo = false;
};

}  // namespace

std::vector<std::size_t> statementBoundaries(const Program& program) {
  const std::string_view text = program.file().text();
  const bool isCore = program.language == Language::Core;
  std::vector<std::size_t> offsets;
  std::vector<Bracket> open{{.holdsStatements = isCore}};
  std::string_view previous = ";";
  bool isAtStart = isCore;
  for (const std::string_view token : roughTokensOf(text)) {
    const bool begins =
        (isInWord(token.front()) || isOneOf(token, {"*", "(", "+", "-", "}"}) || (isCore && token == ")")) &&
        !isOneOf(token, {"else", "case", "default", "catch"});
    if (isAtStart && begins) offsets.push_back(static_cast<std::size_t>(token.data() - text.data()));
    const bool wasAtStart = std::exchange(isAtStart, false);
    if (token == "{" || token == "(" || token == "[") {
      const bool isBlock = token == "{"
                               ? wasAtStart || isOneOf(previous, {")", "]", "else", "do", "try", "const",
                                                                  "noexcept", "mutable", "override"})
                               : isCore && previous == "Fork";
      open.push_back({isBlock, previous == "do"});
      isAtStart = isBlock;
    } else if ((token == "}" || token == ")" || token == "]") && open.size() > 1) {
      const Bracket closed = open.back();
      open.pop_back();
      isAtStart = token == "}" && closed.holdsStatements && !closed.isBodyOfDo && open.back().holdsStatements;
    } else if (token == ";") {
      isAtStart = open.back().holdsStatements;
    }
    previous = token;
  }
  return offsets;
}

}  // namespace fencepost
