#include <algorithm>

#include <fmt/format.h>

#include "core-lang/text/litmus_thread.hpp"

namespace fencepost {

bool isSetInLoop(const Code& code, Register holder) {
  bool isSet = false;
  for (const InstructionId end : code.ids()) {
    const InstructionId start = std::min(code[end].target, code[end].otherwise);
    if (start > end) continue;
    for (const InstructionId id : IndexRange<InstructionId>{start, end})
      code[id].forEachDefinition([&](Register defined) { isSet = isSet || defined == holder; });
  }
  return isSet;
}

void LitmusThreadParser::addParameter(const Token& name, CType type, Address address) {
  scope_[std::string(name.text)] = {.operand = Operand::of(address.bits), .type = type};
}

void LitmusThreadParser::addRegister(const Token& name, CType type, Value initial) {
  builder.copy(declare(name, type).operand.source, Operand::of(initial));
}

FunctionBody LitmusThreadParser::parseBody() {
  while (!tokens.at("}")) statement();
  return finishBody();
}

FunctionBody LitmusThreadParser::finishBody() {
  builder.position = tokens.positionOf(tokens.peek());
  builder.place(end_);
  return builder.finish();
}

// As in herd7, a thread has one scope, so that the condition can name any of its registers.
Expression LitmusThreadParser::declare(const Token& name, CType type) {
  auto found = scope_.find(name.text);
  if (found == scope_.end()) {
    found =
        scope_.emplace(name.text, Expression{Expression::Kind::Variable, Operand::of(variable()), type, name})
            .first;
  } else if (found->second.kind != Expression::Kind::Variable) {
    tokens.fail(name, fmt::format("{} is already a parameter of {}", name.quoted(), name_));
  }
  found->second.type = type;
  return found->second;
}

void LitmusThreadParser::inherit(const ThreadScope& outer) {
  for (const auto& [text, meaning] : outer) {
    if (meaning.kind != Expression::Kind::Memory) continue;
    scope_.emplace(text, meaning);
    inScope_.push_back(text);
  }
}

void LitmusThreadParser::enterScope(const Token& name) {
  if (program.language != Language::CppMem) return;
  if (std::ranges::count(inScope_, name.text) != 0)
    tokens.fail(name, name.quoted() + " is declared already; give this variable another name");
  // The name of a variable whose block has ended is free again.
  const auto earlier = scope_.find(name.text);
  if (earlier != scope_.end() && earlier->second.kind == Expression::Kind::Memory) scope_.erase(earlier);
  inScope_.emplace_back(name.text);
}

// herd7 lets an assignment introduce a register. One named like a location is surely a mistake.
void LitmusThreadParser::declareByAssignment(const Token& name) {
  if (std::ranges::none_of(program.globals, [&](const Global& global) { return global.name == name.text; })) {
    declare(name, CType::wide());
  }
}

void LitmusThreadParser::statement() {
  const Tokens::Nested nested(tokens);
  endStatement();
  const Token first = tokens.peek();
  builder.position = tokens.positionOf(first);
  if (tokens.atEnd() || first.text == "exists" || first.text == "forall")
    tokens.expect("}", fmt::format("to end {}", name_));
  if (ownStatement(first)) return;
  if (tokens.accept("{")) {
    const std::size_t outer = inScope_.size();
    while (!tokens.accept("}")) statement();
    inScope_.resize(outer);
    return;
  }
  if (keywordStatement(first)) return;
  if (startsType(first)) {
    declaration();
  } else if (first.isName() && !scope_.contains(first.text) && tokens.peekSecond().isName()) {
    failUnknownType(tokens, first);
  } else if (!tokens.at(";")) {
    if (first.isName() && !scope_.contains(first.text) && tokens.peekSecond().text == "=")
      declareByAssignment(first);
    expressionStatement();
  }
  tokens.expect(";", "after this statement");
}

void LitmusThreadParser::expressionStatement() {
  const Token first = tokens.peek();
  discard(expressions());
  endFullExpression(first);
}

bool LitmusThreadParser::keywordStatement(const Token& keyword) {
  if (tokens.accept("if")) {
    ifStatement([this] { statement(); });
  } else if (tokens.accept("while")) {
    whileLoop(keyword);
  } else if (tokens.accept("do")) {
    doLoop(keyword);
  } else if (tokens.accept("for")) {
    forLoop(keyword);
  } else if (tokens.accept("break") || tokens.accept("continue")) {
    if (loops_.empty()) tokens.fail(keyword, keyword.quoted() + " is outside a loop");
    builder.jump(keyword.text == "break" ? loops_.back().done : loops_.back().next);
    tokens.expect(";", "after " + keyword.quoted());
  } else if (tokens.accept("return")) {
    if (!tokens.at(";")) {
      const Expression result = loaded(expressions());
      endFullExpression(keyword);
      returned(keyword, result);
    }
    builder.jump(end_);
    tokens.expect(";", "after 'return'");
  } else if (tokens.at("goto") || tokens.at("switch") || tokens.at("struct") || tokens.at("static")) {
    tokens.fail(keyword, keyword.quoted() + " is not supported in a litmus test; check a .c file instead");
  } else if (tokens.at("else")) {
    tokens.fail(keyword, "'else' follows no 'if'");
  } else {
    return false;
  }
  return true;
}

void LitmusThreadParser::declaration() {
  CType type = parseType(tokens);
  for (;;) {
    const Token name = tokens.expectName("the name of a register");
    if (tokens.at("["))
      tokens.fail(tokens.peek(), "a thread cannot have its own array; declare it in the initial state");
    enterScope(name);
    const Expression declared = declare(name, type);
    if (program.language == Language::CppMem) leaveUninitialised(declared.operand.source);
    if (tokens.accept("=")) {
      const Expression value = loaded(expression());
      endFullExpression(name);
      assign(declared, value);
      endFullExpression(name);
    }
    if (!tokens.accept(",")) return;
    type.pointers = 0;
    while (tokens.accept("*")) type = type.pointer();
  }
}

void LitmusThreadParser::loopBody(LoopExits exits) {
  loops_.push_back(exits);
  statement();
  loops_.pop_back();
}

void LitmusThreadParser::whileLoop(const Token& keyword) {
  const LoopExits exits{builder.newLabel(), builder.newLabel()};
  const Label body = builder.newLabel();
  ++builder.nesting;
  builder.place(exits.next);
  builder.branch(parenthesised("while"), body, exits.done);
  builder.place(body);
  loopBody(exits);
  builder.position = tokens.positionOf(keyword);
  builder.jump(exits.next);
  builder.leaveConstruct(exits.done);
}

void LitmusThreadParser::doLoop(const Token& keyword) {
  const LoopExits exits{builder.newLabel(), builder.newLabel()};
  const Label body = builder.newLabel();
  ++builder.nesting;
  builder.place(body);
  loopBody(exits);
  builder.place(exits.next);
  tokens.expect("while", "after the body of 'do'");
  const Operand again = parenthesised("while");
  builder.position = tokens.positionOf(keyword);
  builder.branch(again, body, exits.done);
  builder.leaveConstruct(exits.done);
  tokens.expect(";", "after this statement");
}

void LitmusThreadParser::forLoop(const Token& keyword) {
  const LoopExits exits{builder.newLabel(), builder.newLabel()};
  const Label test = builder.newLabel();
  const Label body = builder.newLabel();
  const auto expressionsBefore = [&](std::string_view end) {
    if (!tokens.at(end)) expressionStatement();
    tokens.expect(end, "in the head of 'for'");
  };
  const std::size_t outer = inScope_.size();
  tokens.expect("(", "after 'for'");
  if (startsType(tokens.peek())) declaration();
  expressionsBefore(";");
  ++builder.nesting;
  builder.place(test);
  builder.branch(tokens.at(";") ? Operand::of(Value{1}) : condition(), body, exits.done);
  tokens.expect(";", "in the head of 'for'");
  builder.place(exits.next);
  expressionsBefore(")");
  builder.position = tokens.positionOf(keyword);
  builder.jump(test);
  builder.place(body);
  loopBody(exits);
  builder.jump(exits.next);
  builder.leaveConstruct(exits.done);
  inScope_.resize(outer);
}

}  // namespace fencepost
