// The body of one thread of a litmus test: C statements, expressions and the atomic calls.
#pragma once

#include <map>
#include <string>

#include "core-lang/text/expression_parser.hpp"

namespace fencepost {

/// The registers and parameters of a thread.
using ThreadScope = std::map<std::string, Expression, std::less<>>;

class LitmusThreadParser final : public ExpressionParser {
 public:
  LitmusThreadParser(Tokens& source, Program& target, std::string_view name)
      : ExpressionParser(source, target), name_(name) {}

  void addParameter(const Token& name, CType type, Address address);
  void addRegister(const Token& name, CType type, Value initial);
  /// Parses the statements up to the closing brace, which it leaves.
  FunctionBody parseBody();
  const ThreadScope& scope() const { return scope_; }

 private:
  struct LoopExits {
    Label next;
    Label done;
  };

  // litmus_statements.cpp
  void statement();
  bool keywordStatement(const Token& keyword);
  void declaration();
  void whileLoop(const Token& keyword);
  void doLoop(const Token& keyword);
  void forLoop(const Token& keyword);
  void loopBody(LoopExits exits);
  Expression declare(const Token& name, CType type);
  void declareByAssignment(const Token& name);

  // litmus_expressions.cpp
  Expression expression() override;
  Expression operand() override;
  Expression postfix(Expression value);
  Expression primary();
  Expression named(const Token& name);
  Expression dereference(const Token& token, const Expression& pointer);
  Expression addressOf(const Token& sign, const Expression& place);
  Expression increment(const Token& sign, const Expression& place, bool givesOld);

  // litmus_calls.cpp
  Expression call(const Token& name);
  Expression atomicCall(const Token& name, Instruction instruction);
  Expression compareExchange(const Token& name, Instruction instruction, CType type);
  Expression pointerArgument();
  Expression argument();
  Order orderArgument(const Token& name, OrderUse use);

  std::string_view name_;
  ThreadScope scope_;
  std::vector<LoopExits> loops_;
  Label end_ = builder.newLabel();
};

}  // namespace fencepost
