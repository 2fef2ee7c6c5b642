// What every kind of step works on: one thread's state, and the action that it is about to ask for.
//
// Throughout steps/, a function that executes an instruction returns true if the thread goes on, and false if
// it has put its next action in `action`. Such an instruction is executed again after a `Decide`, so it
// changes no state before it knows all that it needs.
#pragma once

#include <algorithm>
#include <optional>

#include "core-lang/ir/assumptions.hpp"
#include "core-lang/thread/action.hpp"
#include "core-lang/thread/observations.hpp"
#include "core-lang/thread/thread_state.hpp"

namespace fencepost {

template <class Domain>
struct StepContext {
  using Word = typename Domain::Word;
  using Reply = BasicReply<Word>;

  const Program& program;
  const Assumptions& assumptions;
  BasicThreadState<Word>& thread;
  Observations& observations;
  Domain& domain;
  BasicAction<Word>& action;

  const Instruction& instruction() const { return program.code[thread.next]; }

  /// The instruction whose place is reported: the current one, or the nearest call of it that has a line.
  InstructionId origin() const {
    InstructionId found = thread.next;
    const auto isPlaced = [&] { return program.code[found].position.line != 0; };
    for (auto caller = thread.callers.rbegin(); caller != thread.callers.rend() && !isPlaced(); ++caller)
      found = caller->call;
    return thread.origins.fork && !isPlaced() ? thread.origins.fork : found;
  }
  void noteCaveat(Caveat caveat) { observations.add({caveat, origin()}); }

  // Registers and arithmetic.
  static Word number(Value value) { return Word{value}; }
  Word& at(Register first, Value distance = 0) {
    FENCEPOST_ASSERT(first && thread.frame + first.get() + distance < thread.registers.size());
    return thread.registers[thread.frame + first.get() + distance];
  }
  Word get(const Operand& operand) { return operand.source ? at(operand.source) : number(operand.constant); }
  /// For an operand that never depends on a read whose write is still to come.
  Value sure(const Operand& operand) { return domain.known(get(operand)).value_or(0); }
  void set(Register target, Word value) {
    if (target) at(target) = value;
  }
  /// On unsigned words.
  Word apply(Operator operation, Word left, Word right) {
    return domain.apply(operation, {.bits = 64, .isSigned = false}, left, right);
  }

  /// The number in `word`. If it is not known, asks for a decision among `count` values (0: any).
  std::optional<Value> need(Word word, std::uint32_t count = 0) {
    const std::optional<Value> value = domain.known(word);
    if (!value) {
      action.value = word;
      action.count = count;
      yield(ActionKind::Decide);
    }
    return value;
  }
  /// 1 or 0, or nothing if that must be decided first.
  std::optional<Value> differ(Word left, Word right) {
    return left == right ? 0 : need(apply(Operator::NotEqual, left, right), 2);
  }

  // The ways in which an instruction ends.
  bool advance() { return jump(thread.next.next()); }
  bool jump(InstructionId target) {
    FENCEPOST_ASSERT(target.get() < program.code.size());
    thread.next = target;
    return true;
  }
  bool define(const Instruction& in, Word value) {
    set(in.result, value);
    return advance();
  }
  bool yield(ActionKind kind) {
    action.kind = kind;
    return false;
  }
  bool choose(Value alternatives) {
    action.count = static_cast<std::uint32_t>(alternatives);
    return yield(ActionKind::Choose);
  }
  bool fail(ErrorKind error) {
    action.errorKind = error;
    return yield(ActionKind::Fail);
  }
  bool cut(Limit limit) {
    action.limit = limit;
    return yield(ActionKind::Cut);
  }
};

}  // namespace fencepost
