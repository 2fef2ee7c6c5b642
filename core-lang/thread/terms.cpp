#include "core-lang/thread/terms.hpp"

#include <algorithm>
#include <set>

namespace fencepost {

Terms::Word Terms::symbol() { return {0, terms_.add({.bound = false})}; }

void Terms::bind(Word symbol, Word meaning) {
  terms_[symbol.term].left = meaning;
  terms_[symbol.term].bound = true;
}

Terms::Word Terms::apply(Operator operation, NumberType type, Word left, Word right) {
  const std::optional<Value> a = evaluated(left);
  const std::optional<Value> b = evaluated(right);
  if (a && b) return {compute(operation, type, *a, *b), {}};
  if (operation == Operator::Convert && left.term && terms_[left.term].type == type) return left;
  // Equal terms are shared, so that a thread which runs again after a guess finds that guess.
  for (const TermId id : terms_.ids()) {
    const Term& term = terms_[id];
    if (term.bound && term.operation == operation && term.type == type && term.left == left &&
        term.right == right) {
      return {0, id};
    }
  }
  Term term{.operation = operation, .type = type, .left = left, .right = right};
  if (const auto first = known(left), second = known(right); first && second)
    term.guess = compute(operation, type, *first, *second);
  return {0, terms_.add(term)};
}

std::optional<Value> Terms::known(Word word) const {
  const std::optional<Value> value = evaluated(word);
  return value ? value : terms_[word.term].guess;
}

bool Terms::guess(Word word, Value value) {
  terms_[word.term].guess = value;
  return propagate();
}

std::vector<Value> Terms::rangeOf(const Term& term) const {
  if (term.operation >= Operator::Equal && term.operation <= Operator::LessEqual) return {0, 1};
  constexpr Value widest = 16;
  const std::optional<Value> bound = known(term.right);
  const bool divides = term.operation == Operator::Remainder && bound != 0U;
  if (!bound || *bound > widest || term.type.bits < 8 || term.type.bits > 64 ||
      (!divides && term.operation != Operator::And))
    return {};
  std::vector<Value> values;
  for (Value value = 0; value <= *bound; ++value) {
    if (divides ? value == *bound : (value & ~*bound) != 0) continue;
    values.push_back(value);
    if (divides && term.type.isSigned && value != 0) values.push_back(0 - value);
  }
  return values;
}

std::optional<Terms::Choice> Terms::choiceWithin(Word word) const {
  std::optional<Choice> choice;
  std::set<TermId> seen;
  for (std::vector<Word> next{word}; !next.empty();) {
    const Word part = next.back();
    next.pop_back();
    if (known(part) || !seen.insert(part.term).second) continue;
    const Term& term = terms_[part.term];
    if (!term.bound) return std::nullopt;
    if (std::vector<Value> values = rangeOf(term); !values.empty())
      choice = {part, std::move(values)};
    else
      next.insert(next.end(), {term.left, term.right});
  }
  return choice;
}

Address Terms::originOf(Word word) const {
  // A chain that is longer than there are terms goes round.
  for (std::size_t steps = 0; !known(word); ++steps, word = terms_[word.term].left) {
    const Term& term = terms_[word.term];
    const bool keepsObject = term.operation == Operator::Advance || term.operation == Operator::Convert;
    if (!term.bound || !keepsObject || term.type.bits != 64 || steps == terms_.size()) return {};
  }
  return Address{known(word).value_or(0)};
}

bool Terms::solve(const Term& term) {
  if (term.operation != Operator::Equal && term.operation != Operator::NotEqual) return false;
  const std::optional<Value> given = known(term.left) ? known(term.left) : known(term.right);
  if (!given || term.guess != Value{term.operation == Operator::Equal}) return false;
  Term& unknown = terms_[(known(term.left) ? term.right : term.left).term];
  // The equation must be about all of its bits.
  const bool isWhole = term.type.bits == 64 ||
                       (term.type.bits < 64 && term.type.keepsAddresses == unknown.type.keepsAddresses);
  if (!isWhole || unknown.type.bits > term.type.bits || unknown.operation >= Operator::Lengthen) return false;
  unknown.guess = wrap(*given, unknown.type);
  return true;
}

bool Terms::propagate() {
  for (bool progress = true; progress;) {
    progress = false;
    for (Term& term : terms_) {
      if (term.value || !term.bound) continue;
      const std::optional<Value> left = known(term.left);
      const std::optional<Value> right = known(term.right);
      if (!left || !right) {
        progress = solve(term) || progress;
        continue;
      }
      const Value result = compute(term.operation, term.type, *left, *right);
      if (term.guess.value_or(result) != result) return false;
      if (evaluated(term.left) && evaluated(term.right)) term.value = result;
      progress = progress || term.value || !term.guess;
      term.guess = result;
    }
  }
  return true;
}

bool Terms::allEvaluated() const {
  return std::ranges::all_of(terms_, [](const Term& term) { return term.value.has_value(); });
}

}  // namespace fencepost
