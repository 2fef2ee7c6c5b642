// The body of one thread of a litmus test: C statements, expressions and the atomic calls.
#pragma once

#include <map>
#include <string>

#include "core-lang/text/expression_parser.hpp"

namespace fencepost {

/// The registers and parameters of a thread.
using ThreadScope = std::map<std::string, Expression, std::less<>>;

class LitmusThreadParser : public ExpressionParser {
 public:
  LitmusThreadParser(Tokens& source, Program& target, std::string_view name)
      : ExpressionParser(source, target), name_(name) {}

  void addParameter(const Token& name, CType type, Address address);
  void addRegister(const Token& name, CType type, Value initial);
  /// Parses the statements up to the closing brace, which it leaves.
  FunctionBody parseBody();
  const ThreadScope& scope() const { return scope_; }

 protected:
  // For CppMem's notation.
  /// Parses a statement that a litmus test does not have, if one starts here.
  virtual bool ownStatement(const Token& /*first*/) { return false; }
  /// Parses the arguments of a function that a litmus test does not have, if this is one.
  virtual bool ownCall(const Token& /*name*/) { return false; }
  /// The name in C of a function.
  virtual std::string_view standardName(std::string_view name) const { return name; }
  /// The same for a member function of `object`.
  virtual bool ownMember(const Token& /*name*/, const Expression& /*object*/, Expression& /*result*/) {
    return false;
  }
  virtual void notePointerUse(const Token& /*token*/) {}
  /// Takes the value of a `return`.
  virtual void returned(const Token& /*keyword*/, const Expression& /*result*/) {}
  virtual std::string howToDeclare(const Token& name) const;
  ThreadScope& names() { return scope_; }
  /// Takes over the shared variables of the thread that starts this one.
  void inherit(const ThreadScope& outer);
  /// Refuses a name that hides another, in CppMem's notation.
  void enterScope(const Token& name);
  bool isInLoop() const { return !loops_.empty(); }
  FunctionBody finishBody();
  void statement();
  Expression declare(const Token& name, CType type);
  Expression expression() override;
  Expression expressions() override;
  /// Parses a call, whose arguments begin at `start`. Its side effects are complete when it returns.
  Expression called(const Token& name, Sequencing::Mark start, const std::function<Expression()>& parse);
  /// Reads an argument of the current call, unless it is the address of a register.
  Expression firstArgument();
  Expression argument();
  /// Emits what the current call does, after the side effects of its arguments.
  void emitCall(const Token& token, Instruction instruction);
  /// The start of the instruction for a call such as `atomic_load`.
  static std::optional<Instruction> atomicOperation(std::string_view name);
  /// Emits a compare-exchange that lacks only its expected value and its results.
  Expression exchangeIfExpected(const Token& name, Instruction instruction, CType type,
                                const Expression& expected);

 private:
  struct LoopExits {
    Label next;
    Label done;
  };

  // litmus_statements.cpp
  bool keywordStatement(const Token& keyword);
  void declaration();
  void expressionStatement();
  void whileLoop(const Token& keyword);
  void doLoop(const Token& keyword);
  void forLoop(const Token& keyword);
  void loopBody(LoopExits exits);
  void declareByAssignment(const Token& name);

  // litmus_expressions.cpp
  Expression operand() override;
  Expression postfix();
  Expression primary();
  /// Evaluates an expression whose value is not used.
  void discard(const Expression& unused);
  Expression named(const Token& name);
  Expression dereference(const Token& token, const Expression& pointer);
  Expression addressOf(const Token& sign, const Expression& place);
  Expression increment(const Token& sign, const Expression& place, bool givesOld);

  // litmus_calls.cpp
  Expression call(const Token& name);
  Expression atomicCall(const Token& name, Instruction instruction);
  Expression compareExchange(const Token& name, Instruction instruction, CType type);
  Expression pointerArgument();
  Order orderArgument(const Token& name, OrderUse use);

  // litmus_members.cpp
  /// Parses what follows `object.`.
  Expression member(const Token& dot, const Expression& object);
  Expression atomicMember(const Token& name, const Expression& object);
  Order optionalOrder(bool hasComma, OrderUse use, Order usual = Order::SeqCst);

  std::string_view name_;
  ThreadScope scope_;
  std::vector<LoopExits> loops_;
  Sequencing::Mark callStart_;
  /// The variables whose blocks have not ended.
  std::vector<std::string> inScope_;
  Label end_ = builder.newLabel();
};

/// Observing a register that a loop sets could make a spin no spin.
bool isSetInLoop(const Code& code, Register holder);

}  // namespace fencepost
