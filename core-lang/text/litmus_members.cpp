// The member functions of C++'s atomics and mutexes, as in `x->store(1, std::memory_order_release)`.
#include <fmt/format.h>

#include "core-lang/text/litmus_thread.hpp"

namespace fencepost {

Expression LitmusThreadParser::member(const Token& dot, const Expression& object) {
  const Token name = tokens.expectName("a member such as 'load'");
  if (program.language == Language::Litmus && !tokens.at("("))
    tokens.fail(dot, "structures are not supported in a litmus test; check a .c file instead");
  tokens.expect("(", "after " + name.quoted());
  Expression result{.kind = Expression::Kind::Nothing, .token = name};
  if (!ownMember(name, object, result)) {
    if (object.kind != Expression::Kind::Memory) {
      tokens.fail(object.token,
                  object.type.isPointer()
                      ? fmt::format("{} is a pointer; write '->{}'", object.token.quoted(), name.text)
                      : fmt::format("{} needs a shared location", name.quoted()));
    }
    if (const bool locks = name.text == "lock"; locks || name.text == "unlock") {
      emitCall(name, {.opcode = locks ? Opcode::Lock : Opcode::Unlock,
                      .order = locks ? Order::Acquire : Order::Release,
                      .a = object.operand});
    } else {
      result = atomicMember(name, object);
    }
  }
  tokens.expect(")", "to end the call of " + name.quoted());
  return result;
}

Order LitmusThreadParser::optionalOrder(bool hasComma, OrderUse use, Order usual) {
  return (hasComma ? tokens.accept(",") : !tokens.at(")")) ? parseOrder("memory_order_", use) : usual;
}

Expression LitmusThreadParser::atomicMember(const Token& name, const Expression& object) {
  const bool isOfFlag = name.text == "test_and_set" || name.text == "clear";
  std::optional<Instruction> found =
      atomicOperation((isOfFlag ? "atomic_flag_" : "atomic_") + std::string(name.text));
  if (!found || name.text.starts_with("flag_"))
    tokens.fail(name, "unknown member " + name.quoted() +
                          suggestion(name.text, {"load", "store", "exchange", "fetch_add",
                                                 "compare_exchange_strong", "readsvalue"}));
  Instruction& in = *found;
  in.a = object.operand;
  in.type = object.type.number();
  if (in.opcode == Opcode::CompareExchange) {
    Expression expected = expression();
    if (program.language == Language::Litmus) {
      if (expected.kind != Expression::Kind::Variable && expected.kind != Expression::Kind::Memory)
        tokens.fail(expected.token,
                    "the expected value is passed by reference; write a register, with no '&'");
      expected.type.isAtomic = false;
    }
    in.c = convertedTo(object.type, argument());
    in.order = optionalOrder(true, OrderUse::Update);
    const Order usual = in.order == Order::SeqCst ? in.order
                        : acquires(in.order)      ? Order::Acquire
                                                  : Order::Relaxed;
    in.failureOrder = optionalOrder(true, OrderUse::Failure, usual);
    return exchangeIfExpected(name, in, object.type, expected);
  }
  const bool takesValue = in.writes() && !isOfFlag;
  in.b = takesValue ? convertedTo(object.type, firstArgument())
                    : Operand::of(Value{in.opcode == Opcode::Update ? 1U : 0U});
  in.order = optionalOrder(takesValue, !in.reads()   ? OrderUse::Store
                                       : in.writes() ? OrderUse::Update
                                                     : OrderUse::Load);
  if (in.reads()) in.result = temporary();
  // `advise` finds the orders from the name of the call.
  emitCall(name, in);
  return {in.reads() ? Expression::Kind::Computed : Expression::Kind::Nothing, Operand::of(in.result),
          object.type, name};
}

}  // namespace fencepost
