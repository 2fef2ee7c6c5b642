// The tokens of the cat language.
#pragma once

#include <vector>

#include "core-lang/source_file.hpp"

namespace fencepost::cat {

struct Token {
  enum class Kind : std::uint8_t { Name, Keyword, Sign, Text, Tag, End };
  Kind kind = Kind::End;
  std::string_view text;  ///< Of a string, without its quotes.
  std::size_t offset = 0;
};

/// The last is the end. Throws `InputError`.
std::vector<Token> wordsOf(const SourceFile& file);

}  // namespace fencepost::cat
