// Interns 128-bit values. The engines deal in words, so a word stands for each such value: the contents of a
// 16-byte atomic (wide_values.hpp), or a 128-bit integer of a litmus test (long_integers.hpp).
//
// The table belongs to the process and not to a `Program`, since searches add to it and `compute` has no
// program. It is only a memo: a word is a hash of its value, and entries never change. So, short of a
// collision of hashes, no result depends on what was interned before or by which thread. Any thread may call
// these.
//
// The module that lowers LLVM IR links its own copy of this file. So it must put no interned word in a
// `Program`: it leaves constants as halves, which are packed when the program runs.
#pragma once

#include <array>
#include <optional>

#include "core-lang/ir/thread_name.hpp"

namespace fencepost {

/// The low half first.
using WideValue = std::array<Value, 2>;

/// Each use gives its words another meaning, so none finds another's.
enum class WideKind : std::uint8_t { Atomic, Integer, Mask };

/// The word of `wide`: `hash`, unless another value has that. Then it is a later one with the same top byte.
Value internWide(WideKind kind, WideValue wide, Value hash);
std::optional<WideValue> findWide(WideKind kind, Value word);

}  // namespace fencepost
