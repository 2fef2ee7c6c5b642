#pragma once

#include <vector>

#include "core-lang/ir/program.hpp"

namespace fencepost {

using Label = Index<struct LabelTag>;

/// A function before it joins its program. Targets count from its own first instruction.
struct FunctionBody {
  Code code;
  std::uint32_t parameters = 0;
  std::uint32_t registers = 0;
  /// The first registers hold the parameters, then private memory. Only those above may be renumbered.
  std::uint32_t fixedRegisters = 0;
  /// The registers that matter after it returns, because the test observes them.
  std::vector<Register> observed;
};

/// Appends instructions to a function. Every edge between two blocks becomes an explicit jump.
class FunctionBuilder {
 public:
  /// The position that new instructions get.
  Position position;
  /// Whether they are part of the model of a library call.
  bool modelled = false;
  /// See `Instruction::call`.
  LabelId call;
  FrameId frame;
  /// How many conditional constructs of a test they lie in, conditions included.
  std::uint32_t nesting = 0;

  Register newRegister() { return Register(body_.registers++); }
  /// The first of `count` new registers in a row.
  Register newRegisters(std::uint32_t count) { return Register((body_.registers += count) - count); }
  std::uint32_t registerCount() const { return body_.registers; }
  Label newLabel() { return labels_.add({}); }

  void emit(Instruction instruction);
  void copy(Register target, Operand source) { emit({.result = target, .a = source}); }
  /// Does nothing if `condition` is a constant that holds.
  void check(Operand condition, ErrorKind errorKind);
  void place(Label label);
  void jump(Label label);
  void branch(Operand condition, Label whenTrue, Label whenFalse);
  /// Places `label`, and marks the end of the innermost conditional construct there.
  void leaveConstruct(Label label);
  /// The branch that was just emitted is not the user's, so it makes no control dependency.
  void markInternal() { body_.code.back().internal = true; }
  /// For a branch that was just asked for. It may have become a jump.
  void markCountedExit() { body_.code.back().variant = Variant::CountedExit; }
  /// Makes the call that was just emitted go on at one of two labels.
  void routeCall(Label returned, Label unwound);

  /// Computes into `target`, or at once if both operands are constant.
  Operand compute(Register target, Operator operation, NumberType type, Operand left, Operand right);
  /// As `compute`, after checks for the operands that make the operation undefined.
  Operand checkedCompute(Register target, Operator operation, NumberType type, Operand left, Operand right);

  /// Ends the function with a return.
  FunctionBody finish();

 private:
  FunctionBody body_;
  Table<Label, InstructionId> labels_;
  Register scratch_;
};

/// Instruments the loops of `body` and makes it the code of `function`.
void defineFunction(Program& program, FunctionId function, FunctionBody body);

}  // namespace fencepost
