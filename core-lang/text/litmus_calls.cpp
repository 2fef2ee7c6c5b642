#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "core-lang/text/litmus_thread.hpp"

namespace fencepost {
namespace {

using Kind = Expression::Kind;

struct AtomicCall {
  std::string_view name;
  Opcode opcode;
  Operator operation = Operator::Replace;
};

/// Each also exists with `_explicit` after it.
constexpr std::array<AtomicCall, 14> atomicCalls{{
    {"atomic_load", Opcode::Load},
    {"atomic_store", Opcode::Store},
    {"atomic_exchange", Opcode::Update},
    {"atomic_fetch_add", Opcode::Update, Operator::Add},
    {"atomic_fetch_sub", Opcode::Update, Operator::Subtract},
    {"atomic_fetch_and", Opcode::Update, Operator::And},
    {"atomic_fetch_or", Opcode::Update, Operator::Or},
    {"atomic_fetch_xor", Opcode::Update, Operator::Xor},
    {"atomic_fetch_max", Opcode::Update, Operator::Maximum},
    {"atomic_fetch_min", Opcode::Update, Operator::Minimum},
    {"atomic_compare_exchange_strong", Opcode::CompareExchange},
    {"atomic_compare_exchange_weak", Opcode::CompareExchange},
    {"atomic_flag_test_and_set", Opcode::Update},
    {"atomic_flag_clear", Opcode::Store},
}};

constexpr std::string_view explicitSuffix = "_explicit";

std::vector<std::string> knownCalls() {
  std::vector<std::string> names{"atomic_thread_fence", "atomic_init", "mtx_lock", "mtx_unlock", "assert"};
  for (const AtomicCall& call : atomicCalls) {
    names.emplace_back(call.name);
    names.push_back(names.back() + std::string(explicitSuffix));
  }
  return names;
}

}  // namespace

std::optional<Instruction> LitmusThreadParser::atomicOperation(std::string_view name) {
  const auto* const found = std::ranges::find(atomicCalls, name, &AtomicCall::name);
  if (found == atomicCalls.end()) return std::nullopt;
  return Instruction{.opcode = found->opcode,
                     .operation = found->operation,
                     .variant = name.ends_with("weak") ? Variant::WeakExchange : Variant::Usual};
}

Expression LitmusThreadParser::call(const Token& name) {
  tokens.next();
  std::string_view stem = name.text;
  if (stem.ends_with(explicitSuffix)) stem.remove_suffix(explicitSuffix.size());
  const std::optional<Instruction> atomic = atomicOperation(standardName(stem));
  Expression result{.kind = Kind::Nothing, .token = name};
  if (atomic) {
    result = atomicCall(name, *atomic);
  } else if (standardName(name.text) == "atomic_thread_fence") {
    emit(name, {.opcode = Opcode::Fence, .order = parseOrder("memory_order_", OrderUse::Fence)});
  } else if (name.text == "atomic_signal_fence") {
    parseOrder("memory_order_", OrderUse::Signal);
  } else if (name.text == "kill_dependency") {
    result = loaded(expression());
    const Register copy = temporary();
    emit(name, {.variant = Variant::NoDependency,
                .result = copy,
                .a = std::exchange(result.operand, Operand::of(copy))});
  } else if (name.text == "atomic_init") {
    const Expression cell = pointerArgument();
    emitCall(name, {.opcode = Opcode::Store,
                    .type = cell.type.pointee().number(),
                    .a = cell.operand,
                    .b = convertedTo(cell.type.pointee(), argument())});
  } else if (name.text == "mtx_lock" || name.text == "lock") {
    emitCall(name, {.opcode = Opcode::Lock, .order = Order::Acquire, .a = pointerArgument().operand});
  } else if (name.text == "mtx_unlock" || name.text == "unlock") {
    emitCall(name, {.opcode = Opcode::Unlock, .order = Order::Release, .a = pointerArgument().operand});
  } else if (name.text == "assert") {
    emit(name,
         {.opcode = Opcode::Check, .errorKind = ErrorKind::Assertion, .a = loaded(expression()).operand});
  } else if (!ownCall(name)) {
    tokens.fail(name, "unknown function " + name.quoted() + suggestion(name.text, knownCalls()));
  }
  if (atomic && stem == name.text && tokens.at(",")) {
    tokens.fail(name, fmt::format("{} takes no memory order; write '{}{}'", name.quoted(), name.text,
                                  explicitSuffix));
  }
  tokens.expect(")", "to end the call of " + name.quoted());
  return result;
}

Expression LitmusThreadParser::pointerArgument() {
  const Expression pointer = loaded(expression());
  if (pointer.operand.isConstant() && !pointer.type.isPointer()) {
    tokens.fail(pointer.token,
                "expected a location, found a number; the location comes first, then the value");
  }
  return pointer;
}

Expression LitmusThreadParser::called(const Token& name, Sequencing::Mark start,
                                      const std::function<Expression()>& parse) {
  const Sequencing::Mark outer = std::exchange(callStart_, start);
  const Expression result = parse();
  sequencePoint(name, std::exchange(callStart_, outer));
  return result;
}

Expression LitmusThreadParser::firstArgument() {
  const Token first = tokens.peek();
  const Sequencing::Mark middle = sequencing.mark();
  Expression value = expression();
  if (value.kind != Kind::AddressOfVariable) value = loaded(value);
  noteUnsequenced(first, callStart_, middle);
  return value;
}

Expression LitmusThreadParser::argument() {
  tokens.expect(",", "and another argument");
  return firstArgument();
}

void LitmusThreadParser::emitCall(const Token& token, Instruction instruction) {
  sequencePoint(token, callStart_);
  emit(token, std::move(instruction));
}

Order LitmusThreadParser::orderArgument(const Token& name, OrderUse use) {
  if (!name.text.ends_with(explicitSuffix)) return Order::SeqCst;
  tokens.expect(",", "and a memory order");
  return parseOrder("memory_order_", use);
}

Expression LitmusThreadParser::atomicCall(const Token& name, Instruction instruction) {
  const Expression pointer = pointerArgument();
  const CType type = pointer.type.pointee();
  instruction.a = pointer.operand;
  instruction.type = type.number();
  if (instruction.opcode == Opcode::CompareExchange) return compareExchange(name, instruction, type);
  if (name.text.starts_with("atomic_flag")) {
    instruction.b = Operand::of(Value{instruction.opcode == Opcode::Update ? 1U : 0U});
  } else if (instruction.writes()) {
    instruction.b = convertedTo(type, argument());
  }
  if (!instruction.reads()) {
    instruction.order = orderArgument(name, OrderUse::Store);
    emitCall(name, instruction);
    return {.kind = Kind::Nothing, .token = name};
  }
  instruction.order = orderArgument(name, instruction.writes() ? OrderUse::Update : OrderUse::Load);
  instruction.result = temporary();
  emitCall(name, instruction);
  return {.operand = Operand::of(instruction.result), .type = type, .token = name};
}

// The expected value is read before the exchange, and overwritten only if the exchange fails.
Expression LitmusThreadParser::compareExchange(const Token& name, Instruction instruction, CType type) {
  Expression expected = argument();
  // CppMem passes the value itself.
  const bool isValue = name.text.starts_with("cas") || expected.type.pointers <= type.pointers;
  if (expected.kind == Kind::AddressOfVariable) {
    expected.kind = Kind::Variable;
  } else if (program.language == Language::CppMem && isValue) {
    expected.operand = convertedTo(type, expected);
  } else if (!expected.type.isPointer()) {
    tokens.fail(expected.token, "the expected value is passed by address; write '&r' for a register r");
  } else {
    expected = dereference(name, expected);
    expected.type.isAtomic = false;
  }
  instruction.c = convertedTo(type, argument());
  instruction.order = orderArgument(name, OrderUse::Update);
  instruction.failureOrder = orderArgument(name, OrderUse::Failure);
  return exchangeIfExpected(name, instruction, type, expected);
}

Expression LitmusThreadParser::exchangeIfExpected(const Token& name, Instruction instruction, CType type,
                                                  const Expression& expected) {
  sequencePoint(name, callStart_);
  instruction.b = loaded(expected).operand;
  instruction.result = temporary();
  instruction.second = temporary();
  emit(name, instruction);
  if (expected.kind != Kind::Computed) {
    const Label failed = builder.newLabel();
    const Label done = builder.newLabel();
    builder.branch(Operand::of(instruction.second), done, failed);
    builder.markInternal();
    builder.place(failed);
    assign(expected, {.operand = Operand::of(instruction.result), .type = type});
    builder.place(done);
  }
  return {.operand = Operand::of(instruction.second), .token = name};
}

}  // namespace fencepost
