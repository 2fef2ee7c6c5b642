// The domain of symbolic values (see concrete.hpp): expressions over reads whose writes are not known yet.
//
// No operand is ever simplified away, because a value "computed from itself" is defined by syntax: `r ^ r`
// still depends on `r`.
#pragma once

#include <optional>
#include <vector>

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost {

class Terms {
 public:
  using TermId = Index<struct TermTag>;

  /// A number, or else a term.
  struct Word {
    Value value = 0;
    TermId term;
    auto operator<=>(const Word&) const = default;
  };

  static constexpr bool isSymbolic = true;
  static void noteOwnName(ThreadName /*thread*/) {}

  /// A value that `bind` supplies later.
  Word symbol();
  void bind(Word symbol, Word meaning);
  Word apply(Operator operation, NumberType type, Word left, Word right);
  Word convert(NumberType type, Word word) {
    return type.bits == 64 ? word : apply(Operator::Convert, type, word, {});
  }
  /// `value`, but known only once `dependency` is.
  Word after(Word dependency, Word value) {
    return evaluated(dependency) ? value : apply(Operator::Replace, {}, dependency, value);
  }

  /// The word's value, if all that it depends on is known.
  std::optional<Value> evaluated(Word word) const { return word.term ? terms_[word.term].value : word.value; }
  /// The word's value, or what the guesses make of it.
  std::optional<Value> known(Word word) const;
  /// Lets a thread act as if `word` were `value`. The word itself stays unknown. False if that contradicts
  /// another guess.
  bool guess(Word word, Value value);

  /// A term that is not known, and all the values that it can have.
  struct Choice {
    Word word;
    std::vector<Value> values;
  };
  /// If `word` is unknown only through terms with few values, such as `i % 4` in an address: one of those.
  std::optional<Choice> choiceWithin(Word word) const;
  /// The known pointer from which `word` comes by pointer arithmetic alone, or else null.
  Address originOf(Word word) const;

  /// Works out what the bindings and guesses so far imply. False if they contradict each other.
  bool propagate();
  /// With every symbol bound, a term is left only if some value depends on itself.
  bool allEvaluated() const;

 private:
  struct Term {
    Operator operation = Operator::Convert;
    NumberType type;
    Word left;
    Word right;
    bool bound = true;
    std::optional<Value> value;
    std::optional<Value> guess;
  };
  /// Empty if they are many.
  std::vector<Value> rangeOf(const Term& term) const;
  /// Guesses the unknown side of an equation that is guessed to hold. Says whether it did.
  bool solve(const Term& term);

  Table<TermId, Term> terms_;
};

}  // namespace fencepost
