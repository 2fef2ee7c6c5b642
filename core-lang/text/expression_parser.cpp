#include "core-lang/text/expression_parser.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "core-lang/ir/long_integers.hpp"

namespace fencepost {
namespace {

struct Binary {
  std::string_view symbol;
  unsigned precedence;
  Operator operation;
};

constexpr std::array<Binary, 18> binaries{{
    {"||", 1, Operator::Or},
    {"&&", 2, Operator::And},
    {"|", 3, Operator::Or},
    {"^", 4, Operator::Xor},
    {"&", 5, Operator::And},
    {"==", 6, Operator::Equal},
    {"!=", 6, Operator::NotEqual},
    {"<", 7, Operator::Less},
    {"<=", 7, Operator::LessEqual},
    {">", 7, Operator::Less},
    {">=", 7, Operator::LessEqual},
    {"<<", 8, Operator::ShiftLeft},
    {">>", 8, Operator::ShiftRight},
    {"+", 9, Operator::Add},
    {"-", 9, Operator::Subtract},
    {"*", 10, Operator::Multiply},
    {"/", 10, Operator::Divide},
    {"%", 10, Operator::Remainder},
}};

const Binary* findBinary(std::string_view symbol) {
  const auto* const found = std::ranges::find(binaries, symbol, &Binary::symbol);
  return found == binaries.end() ? nullptr : found;
}

Expression constant(Value value, const Token& token) {
  return {.operand = Operand::of(value), .token = token};
}

}  // namespace

Expression ExpressionParser::conditional() {
  const Tokens::Nested nested(tokens);
  const Sequencing::Mark start = sequencing.mark();
  const Expression test = binary(1);
  if (!tokens.accept("?")) return test;
  const Label whenTrue = builder.newLabel();
  const Label whenFalse = builder.newLabel();
  const Label done = builder.newLabel();
  const Operand holds = loaded(test).operand;
  sequencePoint(test.token, start);
  const Register isFirst = armNotTaken();
  const Register isSecond = armNotTaken();
  enterOperator();
  builder.branch(holds, whenTrue, whenFalse);
  const Register result = temporary();
  builder.place(whenTrue);
  const Expression first = arm(isFirst, [this] { return expression(); });
  builder.copy(result, first.operand);
  builder.jump(done);
  tokens.expect(":", "in this conditional expression");
  builder.place(whenFalse);
  const Expression second = arm(isSecond, [this] { return conditional(); });
  builder.copy(result, second.operand);
  leaveOperator(done);
  if (first.type.number().bits + second.type.number().bits == longBits + 64)
    tokens.fail(test.token, "one arm of this has 128 bits and the other 64; cast them to one type");
  const CType type = first.type.isPointer() ? first.type : commonType(first.type, second.type);
  return {.operand = builder.compute(result, Operator::Convert, type.number(), Operand::of(result), {}),
          .type = type,
          .token = test.token};
}

Expression ExpressionParser::binary(unsigned leastPrecedence) {
  const Sequencing::Mark start = sequencing.mark();
  Expression left = unary();
  for (;;) {
    const Binary* const found = findBinary(tokens.peek().text);
    if (found == nullptr || found->precedence < leastPrecedence) return left;
    const Token sign = tokens.next();
    left = loaded(left);
    if (sign.text == "&&" || sign.text == "||") {
      sequencePoint(sign, start);
      left = shortCircuit(sign, left, found->precedence);
      continue;
    }
    const Sequencing::Mark middle = sequencing.mark();
    const Expression right = loaded(binary(found->precedence + 1));
    noteUnsequenced(sign, start, middle);
    left = combine(sign, sign.text, left, right);
  }
}

Expression ExpressionParser::shortCircuit(const Token& sign, const Expression& left, unsigned precedence) {
  const bool isOr = sign.text == "||";
  const Register result = temporary();
  const Label second = builder.newLabel();
  const Label done = builder.newLabel();
  builder.copy(result, Operand::of(Value{isOr ? 1U : 0U}));
  const Register isTaken = armNotTaken();
  enterOperator();
  builder.branch(left.operand, isOr ? done : second, isOr ? second : done);
  builder.place(second);
  const Expression right = arm(isTaken, [&] { return binary(precedence + 1); });
  builder.emit({.operation = Operator::NotEqual, .result = result, .a = right.operand});
  leaveOperator(done);
  return {.operand = Operand::of(result), .token = left.token};
}

void ExpressionParser::enterOperator() { builder.nesting += isInCondition_ ? 0 : 1; }

void ExpressionParser::leaveOperator(Label done) {
  isInCondition_ ? builder.place(done) : builder.leaveConstruct(done);
}

Register ExpressionParser::armNotTaken() {
  if (!program.parseSemantics.leavesUnsequenced) return {};
  const Register isTaken = temporary();
  builder.copy(isTaken, Operand::of(Value{0}));
  return isTaken;
}

Expression ExpressionParser::arm(Register isTaken, const std::function<Expression()>& parse) {
  if (isTaken) builder.copy(isTaken, Operand::of(Value{1}));
  sequencing.enterArm(isTaken);
  const Expression value = loaded(parse());
  sequencing.leaveArm();
  return value;
}

Expression ExpressionParser::unary() {
  if (!tokens.at("+") && !tokens.at("-") && !tokens.at("!") && !tokens.at("~")) return operand();
  const Tokens::Nested nested(tokens);
  const Token sign = tokens.next();
  const Expression value = loaded(unary());
  if (sign.text == "~") return combine(sign, "^", constant(~Value{0}, sign), value);
  return combine(sign, sign.text == "!" ? "==" : sign.text, constant(0, sign), value);
}

Expression ExpressionParser::combine(const Token& sign, std::string_view symbol, const Expression& left,
                                     const Expression& right) {
  const Operator operation = findBinary(symbol)->operation;
  const bool shifts = operation == Operator::ShiftLeft || operation == Operator::ShiftRight;
  const bool swaps = symbol == ">" || symbol == ">=";
  CType type = commonType(left.type, shifts ? left.type : right.type);
  builder.position = tokens.positionOf(sign);
  // A count is not converted: one that is too large must stay so.
  const Operand first = resized(type, left);
  const Operand second = shifts ? right.operand : resized(type, right);
  const Operand result = builder.checkedCompute(temporary(), operation, type.number(), swaps ? second : first,
                                                swaps ? first : second);
  if (operation >= Operator::Equal) {
    type = program.language == Language::Core ? CType::wide() : CType{};
  } else if (left.type.isPointer() != right.type.isPointer()) {
    type = left.type.isPointer() ? left.type : right.type;
  }
  return {.operand = result, .type = type, .token = left.token};
}

Expression ExpressionParser::loaded(const Expression& expression) {
  using Kind = Expression::Kind;
  if (expression.kind == Kind::Nothing)
    tokens.fail(expression.token, expression.token.quoted() + " gives no value");
  if (expression.kind == Kind::AddressOfVariable) {
    tokens.fail(expression.token,
                "the address of a register can only be the expected value of a compare-exchange");
  }
  if (expression.kind == Kind::Variable) {
    sequencing.addUse(expression.operand.source, false);
    if (const auto isSet = isSet_.find(expression.operand.source); isSet != isSet_.end())
      emit(expression.token, {.opcode = Opcode::Check,
                              .errorKind = ErrorKind::UninitialisedRead,
                              .a = Operand::of(isSet->second)});
  }
  if (expression.kind != Kind::Memory)
    return {Kind::Computed, expression.operand, expression.type, expression.token};
  const Register result = temporary();
  warnIfDeclaredAtomic(expression);
  emit(expression.token,
       {.opcode = Opcode::Load, .type = expression.type.number(), .result = result, .a = expression.operand});
  return {Kind::Computed, Operand::of(result), expression.type, expression.token};
}

Operand ExpressionParser::resized(CType type, const Expression& value) {
  const NumberType from = value.type.number();
  if ((from.bits == longBits) == (type.number().bits == longBits)) return value.operand;
  return builder.compute(temporary(), from.bits == longBits ? Operator::Shorten : Operator::Lengthen,
                         {longBits, from.isSigned}, value.operand, {});
}

Operand ExpressionParser::convertedTo(CType type, const Expression& expression) {
  Expression value = loaded(expression);
  if (type.isBool && !type.isPointer())
    return builder.compute(temporary(), Operator::NotEqual, {}, value.operand, {});
  value.operand = resized(type, value);
  if (type.number().bits >= 64 || type.number() == value.type.number()) return value.operand;
  if (!value.type.isPointer())
    return builder.compute(temporary(), Operator::Convert, type.number(), value.operand, {});
  // An address in an integer keeps its bits, which folding the constant here would lose.
  const Register result = temporary();
  builder.emit({.type = type.number(), .result = result, .a = value.operand});
  return Operand::of(result);
}

Expression ExpressionParser::assign(const Expression& target, const Expression& value) {
  const Operand converted = convertedTo(target.type, value);
  if (target.kind == Expression::Kind::Variable) {
    builder.copy(target.operand.source, converted);
    sequencing.addUse(target.operand.source, true);
    if (const auto isSet = isSet_.find(target.operand.source); isSet != isSet_.end())
      builder.copy(isSet->second, Operand::of(Value{1}));
  } else if (target.kind == Expression::Kind::Memory) {
    warnIfDeclaredAtomic(target);
    emit(target.token,
         {.opcode = Opcode::Store, .type = target.type.number(), .a = target.operand, .b = converted});
  } else if (target.type.isPointer() && target.token.isName()) {
    tokens.fail(target.token,
                fmt::format("'{0}' points to a location; write '*{0}' to store to it", target.token.text));
  } else {
    tokens.fail(target.token, "this cannot be assigned to");
  }
  sequencing.addSideEffect();
  return {.operand = converted, .type = target.type, .token = target.token};
}

Operand ExpressionParser::fullExpression() {
  const Token first = tokens.peek();
  const Operand value = loaded(expressions()).operand;
  endFullExpression(first);
  return value;
}

Operand ExpressionParser::condition() {
  isInCondition_ = true;
  const Operand value = fullExpression();
  isInCondition_ = false;
  return value;
}

Operand ExpressionParser::parenthesised(std::string_view keyword) {
  tokens.expect("(", fmt::format("after '{}'", keyword));
  const Operand value = condition();
  tokens.expect(")", "after the expression");
  return value;
}

void ExpressionParser::ifStatement(const std::function<void()>& body) {
  const Label done = builder.newLabel();
  ++builder.nesting;
  // A chain of `else if` is not nesting.
  for (bool more = true; more;) {
    const Label whenTrue = builder.newLabel();
    const Label whenFalse = builder.newLabel();
    builder.branch(parenthesised("if"), whenTrue, whenFalse);
    builder.place(whenTrue);
    body();
    builder.jump(done);
    builder.place(whenFalse);
    if (!tokens.accept("else")) break;
    more = tokens.accept("if");
    if (!more) body();
  }
  builder.leaveConstruct(done);
}

void ExpressionParser::emit(const Token& token, Instruction instruction) {
  if (instruction.isAccess()) {
    instruction.serial = program.accesses++;
    sequencing.addAccess(instruction);
  }
  if (instruction.order != Order::Plain) {
    instruction.consume = static_cast<Consume>((consumes_[0] ? 1 : 0) | (consumes_[1] ? 2 : 0));
    consumes_ = {};
  }
  builder.position = tokens.positionOf(token);
  builder.emit(std::move(instruction));
}

void ExpressionParser::warn(const Token& token, std::string message) {
  constexpr std::size_t most = 100;
  if (program.warnings.size() >= most) return;
  Diagnostic warning = tokens.diagnose(token, std::move(message));
  if (program.warnings.empty() || program.warnings.back() != warning)
    program.warnings.push_back(std::move(warning));
}

void ExpressionParser::warnIfDeclaredAtomic(const Expression& cell) {
  if (cell.type.isAtomic && !cell.type.isPointer())
    warn(cell.token, fmt::format("this access is plain, as in {}, though the location is declared atomic",
                                 program.language == Language::CppMem ? "CppMem" : "herd7"));
}

void ExpressionParser::noteUnsequenced(const Token& token, Sequencing::Mark start, Sequencing::Mark middle) {
  builder.position = tokens.positionOf(token);
  warnOf(token, sequencing.separate(start, middle));
}

void ExpressionParser::sequencePoint(const Token& token, Sequencing::Mark start) {
  const Position before = std::exchange(builder.position, tokens.positionOf(token));
  const Sequencing::Hazard hazard = sequencing.complete(start);
  builder.position = before;
  if (!hasWarnedOfOrder_) warnOf(token, hazard);
}

void ExpressionParser::endFullExpression(const Token& first) {
  sequencePoint(first, {});
  sequencing.clear();
  hasWarnedOfOrder_ = false;
}

void ExpressionParser::warnOf(const Token& token, Sequencing::Hazard hazard) {
  const ParseSemantics& parseSemantics = program.parseSemantics;
  if (parseSemantics.leavesUnsequenced) {
    if (!hazard.inMemory || parseSemantics.findsUnsequencedConflicts) return;
    warn(token,
         "these unsequenced accesses may conflict, which C leaves undefined and this model does not check");
  } else if (hazard.inMemory || hazard.inRegister) {
    warn(token,
         "C leaves these accesses unsequenced, and a conflict between them undefined; only --unsequenced "
         "checks that");
  } else if (hazard.ofAtomics) {
    warn(token, "C leaves these accesses unsequenced; without --unsequenced they run from left to right");
  } else {
    return;
  }
  hasWarnedOfOrder_ = true;
}

void ExpressionParser::endStatement() {
  temporariesUsed_ = 0;
  sequencing.clear();
  hasWarnedOfOrder_ = false;
}

void ExpressionParser::leaveUninitialised(Register variable) {
  if (!isSet_.contains(variable)) isSet_[variable] = this->variable();
  builder.copy(isSet_[variable], Operand::of(Value{0}));
}

Register ExpressionParser::variable() {
  if (builder.registerCount() >= limits::registers) {
    tokens.fail(tokens.peek(),
                fmt::format("this thread needs more than the limit of {} registers", limits::registers));
  }
  return builder.newRegister();
}

Register ExpressionParser::temporary() {
  if (temporariesUsed_ == temporaries_.size()) temporaries_.push_back(variable());
  return temporaries_[temporariesUsed_++];
}

}  // namespace fencepost
