#include "core-lang/ir/function_builder.hpp"

#include "core-lang/ir/clock_readings.hpp"
#include "core-lang/ir/control_flow.hpp"
#include "core-lang/ir/long_integers.hpp"
#include "core-lang/ir/loops.hpp"

namespace fencepost {

void FunctionBuilder::emit(Instruction instruction) {
  instruction.position = position;
  instruction.modelled = modelled;
  instruction.call = call;
  instruction.frame = frame;
  if (instruction.opcode == Opcode::Jump || instruction.opcode == Opcode::Branch)
    instruction.serial = nesting;
  body_.code.add(std::move(instruction));
}

void FunctionBuilder::check(Operand condition, ErrorKind errorKind) {
  if (!condition.isConstant() || condition.constant == 0)
    emit({.opcode = Opcode::Check, .errorKind = errorKind, .a = condition});
}

void FunctionBuilder::place(Label label) {
  if (body_.code.empty() || !body_.code.back().endsBlock()) jump(label);
  labels_[label] = InstructionId(body_.code.size());
}

// Until `finish`, a target holds the number of a label.
void FunctionBuilder::jump(Label label) {
  emit({.opcode = Opcode::Jump, .target = InstructionId(label.get())});
}

void FunctionBuilder::branch(Operand condition, Label whenTrue, Label whenFalse) {
  if (condition.isConstant()) return jump(condition.constant != 0 ? whenTrue : whenFalse);
  emit({.opcode = Opcode::Branch,
        .a = condition,
        .target = InstructionId(whenTrue.get()),
        .otherwise = InstructionId(whenFalse.get())});
}

void FunctionBuilder::leaveConstruct(Label label) {
  place(label);
  --nesting;
  const Label after = newLabel();
  jump(after);
  place(after);
}

void FunctionBuilder::routeCall(Label returned, Label unwound) {
  body_.code.back().target = InstructionId(returned.get());
  body_.code.back().otherwise = InstructionId(unwound.get());
}

Operand FunctionBuilder::compute(Register target, Operator operation, NumberType type, Operand left,
                                 Operand right) {
  // A program must hold no interned word: see wide_table.hpp.
  if (left.isConstant() && right.isConstant() && type.bits != extendedBits)
    return Operand::of(fencepost::compute(operation, type, left.constant, right.constant));
  emit({.operation = operation, .type = type, .result = target, .a = left, .b = right});
  return Operand::of(target);
}

Operand FunctionBuilder::checkedCompute(Register target, Operator operation, NumberType type, Operand left,
                                        Operand right) {
  const auto test = [&](Register into, Operator comparison, NumberType as, Operand operand, Value bound) {
    return compute(into, comparison, as, operand, Operand::of(bound));
  };
  const auto scratch = [&](std::uint32_t number) {
    if (!scratch_) scratch_ = newRegisters(2);
    return Register(scratch_.get() + number);
  };
  if (operation == Operator::Divide || operation == Operator::Remainder) {
    check(test(scratch(0), Operator::NotEqual, type, right, 0), ErrorKind::DivisionByZero);
    const Operand notMinusOne = test(scratch(0), Operator::NotEqual, type, right, ~Value{0});
    if (type.isSigned && notMinusOne != Operand::of(Value{1})) {
      const Value least =
          type.bits == longBits ? wordOfLong(LongInteger{1} << (longBits - 1)) : Value{1} << (type.bits - 1U);
      const Operand notLeast = test(scratch(1), Operator::NotEqual, type, left, least);
      check(compute(scratch(0), Operator::Or, {}, notMinusOne, notLeast), ErrorKind::DivisionOverflow);
    }
  } else if (operation == Operator::ShiftLeft || operation == Operator::ShiftRight) {
    check(test(scratch(0), Operator::Less, {.isSigned = false}, right, type.bits), ErrorKind::InvalidShift);
  }
  return compute(target, operation, type, left, right);
}

FunctionBody FunctionBuilder::finish() {
  emit({.opcode = Opcode::Return});
  for (Instruction& instruction : body_.code) {
    if (instruction.target) instruction.target = labels_[Label(instruction.target.get())];
    if (instruction.otherwise) instruction.otherwise = labels_[Label(instruction.otherwise.get())];
  }
  return std::move(body_);
}

void defineFunction(Program& program, FunctionId function, FunctionBody body) {
  markUntestedDelays(program, body);
  instrumentLoops(program, body);
  listLiveRegistersAt(Opcode::WakeSpuriously, body);
  const std::size_t start = program.code.size();
  for (Instruction& instruction : body.code) {
    if (instruction.target) instruction.target = InstructionId(start + instruction.target.get());
    if (instruction.otherwise) instruction.otherwise = InstructionId(start + instruction.otherwise.get());
    program.code.add(std::move(instruction));
  }
  Function& defined = program.functions[function];
  defined.body = {InstructionId(start), InstructionId(program.code.size())};
  defined.parameters = body.parameters;
  defined.registers = body.registers;
}

}  // namespace fencepost
