// The plain interpreter: runs one thread to its next action, and is told the result. This is what a thread
// means.
#pragma once

#include "core-lang/thread/concrete.hpp"
#include "core-lang/thread/stepper.hpp"

namespace fencepost {

template <class Domain>
class PlainInterpreter {
 public:
  using Word = typename Domain::Word;
  using State = BasicThreadState<Word>;
  using Action = BasicAction<Word>;

  /// Both must outlive it.
  PlainInterpreter(const Program& program, const Assumptions& assumptions)
      : program_(&program), assumptions_(&assumptions) {}

  /// A fork that makes thread number `index` of those that exist from the start.
  Action rootFork(std::uint32_t index) const {
    Action fork;
    fork.thread = {index};
    fork.function = program_->roots[index];
    return fork;
  }

  /// Makes `thread` the new thread of `fork`, reusing its storage.
  void start(State& thread, const Action& fork) const {
    const Function& entry = program_->functions[fork.function];
    std::vector<Word> storage = std::move(thread.registers);
    storage.assign(entry.registers, Word{});
    if (entry.parameters > 0) storage[0] = fork.value;
    if (entry.parameters > 1) storage[1] = fork.expected;
    thread = {.name = fork.thread,
              .owner = assumptions_->ownerOf(fork.thread),
              .function = fork.function,
              .origins = {.fork = fork.origin},
              .next = entry.body.first,
              .registers = std::move(storage)};
  }

  /// Runs to the next action, which `complete` then carries out. After `Decide`, run again.
  Action run(State& thread, Observations& observations, Domain& domain) const {
    Action action;
    Stepper<Domain> steps = stepper(thread, observations, domain, action);
    steps.runToAction([&](const Instruction& in) { return steps.execute(in); });
    FENCEPOST_ASSERT(action.kind != ActionKind::Spin);
    return action;
  }

  void complete(State& thread, Observations& observations, Action action, const BasicReply<Word>& reply,
                Domain& domain) const {
    stepper(thread, observations, domain, action).complete(reply);
  }

  /// What an update, a lock or a successful compare-exchange writes after reading `read`.
  Word written(const State& thread, const Action& action, Word read, Domain& domain) const {
    if (action.kind != ActionKind::Update) return action.value;
    const Instruction& in = program_->code[action.instruction];
    if (in.variant == Variant::Formula) {
      std::vector<Word> registers(thread.registers.begin() + thread.frame, thread.registers.end());
      registers[in.result.get()] = read;
      return evaluateFormula(action.instruction.next(), Register(in.detail), std::move(registers), domain);
    }
    // What an exchange writes does not depend on what it reads.
    if (in.operation == Operator::Replace) read = Word{};
    const Word result = domain.apply(in.operation, in.type, read, action.value);
    // Bytes in memory are always held sign-extended, so that equal contents compare equal.
    if (!program_->addressesBytes()) return result;
    return domain.apply(Operator::Convert, {.bits = in.type.bits}, result, Word{});
  }

  /// For a layer that takes the thread's steps one by one.
  Stepper<Domain> stepper(State& thread, Observations& observations, Domain& domain, Action& action) const {
    return Stepper<Domain>({*program_, *assumptions_, thread, observations, domain, action});
  }

 private:
  /// Runs the code from `next` until it assigns `output`. Both arms of an unknown branch count.
  Word evaluateFormula(InstructionId next, Register output, std::vector<Word> registers,
                       Domain& domain) const {
    constexpr NumberType wide{.bits = 64, .isSigned = false};
    const auto get = [&](const Operand& operand) {
      return operand.source ? registers[operand.source.get()] : Word{operand.constant};
    };
    for (;;) {
      const Instruction& in = program_->code[next];
      next = in.target ? in.target : next.next();
      if (in.opcode == Opcode::Compute) {
        registers[in.result.get()] = domain.apply(in.operation, in.type, get(in.a), get(in.b));
        if (in.result == output) return registers[output.get()];
      } else if (in.opcode == Opcode::Branch) {
        const Word taken = domain.apply(Operator::NotEqual, wide, get(in.a), Word{});
        if (domain.known(taken) == 0U) next = in.otherwise;
        if (domain.known(taken)) continue;
        const Word yes = evaluateFormula(in.target, output, registers, domain);
        const Word no = evaluateFormula(in.otherwise, output, registers, domain);
        const Word step =
            domain.apply(Operator::Multiply, wide, taken, domain.apply(Operator::Subtract, wide, yes, no));
        return domain.apply(Operator::Add, wide, no, step);
      }
    }
  }

  const Program* program_;
  const Assumptions* assumptions_;
};

}  // namespace fencepost
