#include <fmt/format.h>

#include "core-lang/text/litmus_thread.hpp"

namespace fencepost {
namespace {

using Kind = Expression::Kind;

bool isCompoundAssignment(std::string_view symbol) {
  return symbol.size() >= 2 && symbol.ends_with('=') && symbol != "==" && symbol != "!=" && symbol != "<=" &&
         symbol != ">=" && symbol != ":=";
}

}  // namespace

Expression LitmusThreadParser::expression() {
  const Tokens::Nested nested(tokens);
  const Sequencing::Mark start = sequencing.mark();
  const Expression target = conditional();
  if (!tokens.at("=") && !isCompoundAssignment(tokens.peek().text)) return target;
  const Token sign = tokens.next();
  const std::string_view symbol = sign.text.substr(0, sign.text.size() - 1);
  const Expression old = symbol.empty() ? target : loaded(target);
  const Sequencing::Mark middle = sequencing.mark();
  const Expression value = loaded(expression());
  noteUnsequenced(sign, start, middle);
  return assign(target, symbol.empty() ? value : combine(sign, symbol, old, value));
}

Expression LitmusThreadParser::expressions() {
  const Sequencing::Mark start = sequencing.mark();
  Expression last = expression();
  while (tokens.at(",")) {
    discard(last);
    sequencePoint(tokens.next(), start);
    last = expression();
    if (last.kind != Kind::Nothing) last = loaded(last);
  }
  return last;
}

void LitmusThreadParser::discard(const Expression& unused) {
  if (unused.kind == Kind::Memory || unused.kind == Kind::Variable) loaded(unused);
}

Expression LitmusThreadParser::operand() {
  const Token first = tokens.peek();
  const bool casts = first.text == "(" && startsType(tokens.peekSecond());
  if (!casts && first.text != "*" && first.text != "&" && first.text != "++" && first.text != "--")
    return postfix();
  const Tokens::Nested nested(tokens);
  tokens.next();
  if (first.text == "*") return dereference(first, unary());
  if (first.text == "&") return addressOf(first, unary());
  if (!casts) return increment(first, unary(), false);
  const CType type = parseType(tokens);
  tokens.expect(")", "after the type");
  const Expression value = unary();
  if (value.kind == Kind::Nothing || value.kind == Kind::AddressOfVariable) return value;
  return {.operand = convertedTo(type, value), .type = type, .token = first};
}

Expression LitmusThreadParser::postfix() {
  const Sequencing::Mark start = sequencing.mark();
  for (Expression value = primary();;) {
    const Token sign = tokens.peek();
    if (tokens.accept("[")) {
      const Expression base = loaded(value);
      const Sequencing::Mark middle = sequencing.mark();
      const Expression index = loaded(expression());
      noteUnsequenced(sign, start, middle);
      value = dereference(value.token, combine(sign, "+", base, index));
      tokens.expect("]", "after the index");
    } else if (tokens.accept("++") || tokens.accept("--")) {
      value = increment(sign, value, true);
    } else if (tokens.accept(".")) {
      value = called(sign, start, [&] { return member(sign, value); });
    } else if (tokens.accept("->")) {
      value = called(sign, start, [&] { return member(sign, dereference(value.token, value)); });
    } else {
      return value;
    }
  }
}

std::string LitmusThreadParser::howToDeclare(const Token& name) const {
  return fmt::format("declare it, or add a parameter such as 'atomic_int* {}' for a shared location",
                     name.text);
}

Expression LitmusThreadParser::primary() {
  if (tokens.accept("(")) {
    const Expression inner = expressions();
    tokens.expect(")", "after the expression");
    return inner;
  }
  if (tokens.peek().isNumber()) {
    const Token literal = tokens.next();
    const Value value = tokens.numberIn(literal);
    return {.operand = Operand::of(value), .type = literalType(literal, value), .token = literal};
  }
  const Token name = tokens.expectName("an expression");
  if (!tokens.at("(")) return named(name);
  // That one is a macro, so it has no sequence point.
  if (name.text == "kill_dependency") return call(name);
  return called(name, sequencing.mark(), [&] { return call(name); });
}

Expression LitmusThreadParser::named(const Token& name) {
  if (const auto found = scope_.find(name.text); found != scope_.end()) {
    return {found->second.kind, found->second.operand, found->second.type, name};
  }
  if (name.text == "true" || name.text == "false" || name.text == "NULL") {
    return {.operand = Operand::of(Value{name.text == "true" ? 1U : 0U}), .token = name};
  }
  if (name.text.starts_with("memory_order_")) tokens.fail(name, "expected a value before this memory order");
  const std::string hint = suggestion(name.text, namesIn(scope_));
  tokens.fail(name,
              fmt::format("{} is not declared in {}; {}{}", name.quoted(), name_, howToDeclare(name), hint));
}

Expression LitmusThreadParser::dereference(const Token& token, const Expression& pointer) {
  notePointerUse(token);
  const Expression address = loaded(pointer);
  return {Kind::Memory, address.operand, address.type.pointee(), token};
}

Expression LitmusThreadParser::addressOf(const Token& sign, const Expression& place) {
  notePointerUse(sign);
  if (place.kind == Kind::Variable) return {Kind::AddressOfVariable, place.operand, place.type, sign};
  if (place.kind != Kind::Memory) {
    tokens.fail(sign, place.type.isPointer() ? place.token.quoted() + " is already a pointer; drop the '&'"
                                             : "this has no address");
  }
  return {Kind::Computed, place.operand, place.type.pointer(), sign};
}

Expression LitmusThreadParser::increment(const Token& sign, const Expression& place, bool givesOld) {
  const Register old = temporary();
  builder.copy(old, loaded(place).operand);
  const Expression before{.operand = Operand::of(old), .type = place.type, .token = place.token};
  const Expression after =
      assign(place, combine(sign, sign.text.substr(1), before, {.operand = Operand::of(Value{1})}));
  return givesOld ? before : after;
}

}  // namespace fencepost
