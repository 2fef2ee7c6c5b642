// One call of the interpreter's `run` or `complete`. Only interpreter.cpp includes this and the run_*.hpp
// files, which define its methods by concern. They are one translation unit, so that the hot path is inlined.
#pragma once

#include <algorithm>

#include "core-lang/thread/interpreter.hpp"
#include "core-lang/thread/merging.hpp"

namespace fencepost {

/// A method that returns false has put the thread's action in `action_`.
template <class Domain>
class Run {
 public:
  using Word = typename Domain::Word;
  using Thread = BasicThread<Word>;
  using Action = BasicAction<Word>;
  using Reply = BasicReply<Word>;

  Run(const Program& program, Unroll unroll, Thread& thread, Domain& domain, Action& action)
      : program_(program), unroll_(unroll), thread_(thread), domain_(domain), action_(action) {}

  // run_control.hpp
  void toNextAction();
  /// `written` is what an update wrote.
  void complete(const Reply& reply, Word written);

 private:
  static constexpr NumberType wide{.bits = 64, .isSigned = false};
  static constexpr bool merges = std::is_same_v<Domain, Merging>;

  bool execute(const Instruction& in);
  void carryOut(const Instruction& in, const Reply& reply, Word written);
  bool test(const Instruction& in);
  const Function* functionAt(Value address) const;
  bool call(const Instruction& in);
  bool leave(const Instruction& in);
  InstructionId origin() const;

  // run_loops.hpp
  enum SavedSlot : std::uint8_t { Iterations, Changes, Events, AtomicEvents, Reads, LastReads, Excuses };
  bool beginIteration(const Instruction& in, Value iterations);
  bool repeat(const Instruction& in);
  bool forgetRound(const Instruction& in);
  Value saved(const Loop& loop, SavedSlot slot) { return domain_.known(at(loop.saved, slot)).value_or(0); }
  /// Has one of the carried registers from `first` up to `last` changed in this round?
  std::optional<Value> moved(const Loop& loop, std::size_t first, std::size_t last);
  bool reduces() const { return unroll_.reduces && program_.addressesBytes(); }

  // run_effects.hpp
  void noteStore(const Instruction& in);
  void notePrivateStore(Value place, Word before, Word after);
  void noteLock(const Instruction& in);
  void noteUnlock();
  void notePublication();

  // run_patience.hpp
  void beginPatientRound(const Loop& loop);
  void recordStep(const Instruction& in, const Reply& reply);
  bool isRepeatable(const Loop& loop, bool sameAsLast) const;
  bool replayStep();

  // run_memory.hpp
  bool accessPrivate(const Instruction& in);
  bool access(const Instruction& in, Address address);
  bool accessStatic(const Instruction& in, Address address);
  bool request(const Instruction& in);
  unsigned widthOf(const Instruction& in) const { return program_.addressesBytes() ? in.type.bits / 8U : 1; }
  void divide();
  bool finishPart(const Instruction& in, unsigned bytes);
  void finishLoad(const Instruction& in, const Reply& reply);
  void finishStore(const Instruction& in);
  void finishUpdate(const Instruction& in, const Reply& reply, Word written);

  // run_objects.hpp
  bool allocate(const Instruction& in, Value size);
  bool free(const Instruction& in, Address object);
  bool endLife(Address object);
  bool endLocalsAbove(std::size_t kept);
  bool ownCopy(const Instruction& in, Address global);
  void finishObjectStep(const Instruction& in, const Reply& reply);

  // run_threads.hpp
  void noteName();
  bool fork(const Instruction& in, Value routine);
  bool joinOrDetach(const Instruction& in, Value handle);
  bool joinUnjoined(const Instruction& in);
  bool endThread(const Instruction& in);
  bool holds(const Instruction& in, Address mutex);
  bool letGo(Address mutex);
  bool offerSpuriousWakeUp(const Instruction& in);
  void finishThreadStep(const Instruction& in, const Reply& reply);

  // run_timeouts.hpp
  bool timedWait(const Instruction& in);
  void noteTimedWait(TimedOutcome outcome);
  void noteRound(const Loop& loop, bool progressed);
  void noteRead(Word value);

  // run_notes.hpp
  void watch(const Instruction& in);
  void noteComparison(Word left, Word right);
  void noteWideComparison(Word left, Word right);
  void noteCaveat(Caveat caveat) { thread_.observations.add({caveat, origin()}); }

  static Word number(Value value) { return Word{value}; }
  static NumberType ofBytes(Value bytes, bool isSigned) {
    return {.bits = static_cast<std::uint8_t>(8 * bytes), .isSigned = isSigned};
  }
  Word& at(Register first, Value distance = 0) {
    return thread_.registers[thread_.frame + first.get() + distance];
  }
  Word get(const Operand& operand) { return operand.source ? at(operand.source) : number(operand.constant); }
  /// For an operand that never depends on a read whose write is still to come.
  Value sure(const Operand& operand) { return domain_.known(get(operand)).value_or(0); }
  void set(Register target, Word value) {
    if (target) at(target) = value;
  }
  Word apply(Operator operation, Word left, Word right) {
    return domain_.apply(operation, wide, left, right);
  }
  Word convert(NumberType type, Word value) {
    if constexpr (std::is_same_v<Domain, Concrete>) {
      return wrap(value, type);
    } else {
      return type.bits == 64 ? value : domain_.apply(Operator::Convert, type, value, {});
    }
  }

  /// `value`, which is found by way of `index`.
  Word lookedUp(Word index, Word value) {
    if constexpr (std::is_same_v<Domain, Concrete> || merges) {
      return value;
    } else {
      return domain_.after(index, value);
    }
  }

  bool advance() { return jump(thread_.next.next()); }
  bool jump(InstructionId target) {
    thread_.next = target;
    return true;
  }
  bool define(const Instruction& in, Word value) {
    set(in.result, value);
    return advance();
  }
  bool yield(ActionKind kind) {
    action_.kind = kind;
    return false;
  }
  bool fail(ErrorKind errorKind) {
    action_.errorKind = errorKind;
    return yield(ActionKind::Fail);
  }
  bool cut(Limit limit) {
    action_.limit = limit;
    return yield(ActionKind::Cut);
  }

  void noteChange(Value amount = 1) {
    thread_.changes = apply(Operator::Add, thread_.changes, number(amount));
  }
  void noteChange(Word before, Word after) {
    thread_.changes = apply(Operator::Add, thread_.changes, apply(Operator::NotEqual, before, after));
  }

  /// The number in `word`. If it is not known, asks for a decision among `count` values (0: any).
  std::optional<Value> need(Word word, std::uint32_t count = 0) {
    const std::optional<Value> value = domain_.known(word);
    if (!value) {
      action_.value = word;
      action_.count = count;
      yield(ActionKind::Decide);
    }
    return value;
  }
  std::optional<Value> differ(Word left, Word right) {
    return left == right ? 0 : need(apply(Operator::NotEqual, left, right), 2);
  }

  const Program& program_;
  Unroll unroll_;
  Thread& thread_;
  Domain& domain_;
  Action& action_;
};

}  // namespace fencepost
