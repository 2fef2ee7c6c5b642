// C's operators and structured control flow, which both text languages share. Code is emitted while
// parsing, and operands run from left to right.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "core-lang/ir/function_builder.hpp"
#include "core-lang/text/c_type.hpp"
#include "core-lang/text/sequencing.hpp"

namespace fencepost {

struct Expression {
  enum class Kind : std::uint8_t {
    Computed,
    Variable,           ///< The register `operand`, which can be assigned.
    Memory,             ///< The cell at `operand`, not read yet.
    AddressOfVariable,  ///< Only a compare-exchange accepts this.
    Nothing,
  };
  Kind kind = Kind::Computed;
  Operand operand;
  CType type;
  Token token;  ///< Where it starts.
};

/// The kind of access that an order was written on.
enum class OrderUse : std::uint8_t { Load, Store, Update, Failure, Fence, Signal };

class ExpressionParser {
 public:
  ExpressionParser(const ExpressionParser&) = delete;
  ExpressionParser& operator=(const ExpressionParser&) = delete;
  virtual ~ExpressionParser() = default;

 protected:
  ExpressionParser(Tokens& source, Program& target)
      : tokens(source), program(target), sequencing(target, builder) {}

  /// What the language allows between binary operators, other than `+ - ! ~` in front.
  virtual Expression operand() = 0;
  virtual Expression expression() { return conditional(); }
  /// With the comma operator, if the language has it.
  virtual Expression expressions() { return expression(); }

  Expression conditional();
  Expression unary();
  Expression combine(const Token& sign, std::string_view symbol, const Expression& left,
                     const Expression& right);
  /// Reads a cell, so that the result can be an operand.
  Expression loaded(const Expression& expression);
  Operand convertedTo(CType type, const Expression& expression);
  Expression assign(const Expression& target, const Expression& value);
  /// Parses an expression that is part of no other, and completes its side effects.
  Operand fullExpression();
  /// The same, where it decides whether a statement runs.
  Operand condition();
  /// Parses `(expression)`, which follows `keyword`.
  Operand parenthesised(std::string_view keyword);

  /// Parses the rest of an `if`, with `body` for each arm.
  void ifStatement(const std::function<void()>& body);

  /// Parses an order whose name starts with `prefix`, and warns if it makes no sense for `use`.
  Order parseOrder(std::string_view prefix, OrderUse use);
  /// Emits an instruction that comes from `token`.
  void emit(const Token& token, Instruction instruction);
  void warn(const Token& token, std::string message);

  Register variable();
  /// A register that is free again after `endStatement`.
  Register temporary();
  void endStatement();
  /// From here on, reading `variable` before an assignment to it is an error.
  void leaveUninitialised(Register variable);
  bool mayBeUninitialised(Register variable) const { return isSet_.contains(variable); }

  /// As in `Sequencing`, with a warning at `token` of what the model will not check.
  void noteUnsequenced(const Token& token, Sequencing::Mark start, Sequencing::Mark middle);
  void sequencePoint(const Token& token, Sequencing::Mark start);
  void endFullExpression(const Token& first);

  Tokens& tokens;
  Program& program;
  FunctionBuilder builder;
  Sequencing sequencing;

 private:
  Expression binary(unsigned leastPrecedence);
  Expression shortCircuit(const Token& sign, const Expression& left, unsigned precedence);
  /// For `&&`, `||` and `?:`, which are conditional constructs of their own outside a condition.
  void enterOperator();
  void leaveOperator(Label done);
  /// A register for `arm` that says no. It must be made before the branch.
  Register armNotTaken();
  /// Parses an operand that is not always evaluated.
  Expression arm(Register isTaken, const std::function<Expression()>& parse);
  /// The part of a conversion that operators do not make by themselves: to or from 128 bits.
  Operand resized(CType type, const Expression& value);
  void warnOf(const Token& token, Sequencing::Hazard hazard);
  void warnIfDeclaredAtomic(const Expression& cell);

  std::vector<Register> temporaries_;
  std::size_t temporariesUsed_ = 0;
  /// For a variable that may be unset, the register that says whether it has been assigned.
  std::map<Register, Register> isSet_;
  bool hasWarnedOfOrder_ = false;
  bool isInCondition_ = false;
  /// For the next atomic operation: its order, and its order on failure.
  std::array<bool, 2> consumes_{};
};

}  // namespace fencepost
