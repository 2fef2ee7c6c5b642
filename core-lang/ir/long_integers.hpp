// The 128-bit integers of litmus tests. The engines deal in words, so each has one that stands for it: nearly
// always itself if it fits in 64 signed bits, and otherwise a marked hash. Equal numbers have equal words in
// every thread and process. wide_table.hpp leads back from the hashes.
#pragma once

#include <optional>
#include <string>

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost {

__extension__ using LongInteger = unsigned __int128;
inline constexpr unsigned longBits = 128;

Value wordOfLong(LongInteger number);
LongInteger longOfWord(Value word);
/// Nothing if the word, read as a signed number, says it all.
std::optional<std::string> longText(Value word, bool isSigned);

Value computeLong(Operator operation, bool isSigned, Value left, Value right);

}  // namespace fencepost
