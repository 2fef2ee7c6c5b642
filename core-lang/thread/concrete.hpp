// A domain says what a register holds. This one holds numbers, and shows what the interpreter asks of every
// domain. `Terms` adds values that are not known yet.
#pragma once

#include <optional>

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost {

struct Concrete {
  using Word = Value;
  /// Whether a word records what it was computed from.
  static constexpr bool isSymbolic = false;

  static Word apply(Operator operation, NumberType type, Word left, Word right) {
    return compute(operation, type, left, right);
  }
  static Word convert(NumberType type, Word word) { return wrap(word, type); }
  static std::optional<Value> known(Word word) { return word; }
  /// `value`, which is found by way of `dependency`.
  static Word after(Word /*dependency*/, Word value) { return value; }
  /// Is told when the thread does something that depends on its own name.
  static void noteOwnName(ThreadName /*thread*/) {}
};

}  // namespace fencepost
