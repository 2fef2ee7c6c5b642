// The functions of SV-COMP, GenMC and Dartagnan that programs declare as they please.
#include <set>

#include "frontend/lowering/function_lowering.hpp"

namespace fencepost::source {
namespace {

/// Adds the constants that `number` is compared with, and their neighbours.
void addBounds(const llvm::Value& number, NumberType type, std::set<Value>& values) {
  constexpr std::size_t mostValues = 16;
  for (const llvm::User* user : number.users()) {
    if (llvm::isa<llvm::SExtInst, llvm::ZExtInst>(user)) addBounds(*user, type, values);
    if (!llvm::isa<llvm::ICmpInst, llvm::SwitchInst>(user)) continue;
    for (const llvm::Value* operand : user->operand_values()) {
      const auto* bound = llvm::dyn_cast<llvm::ConstantInt>(operand);
      if (bound == nullptr || bound->getBitWidth() > 64 || values.size() >= mostValues) continue;
      for (const Value step : {~Value{0}, Value{0}, Value{1}})
        values.insert(wrap(bound->getZExtValue() + step, type));
    }
  }
}

}  // namespace

void FunctionLowering::lowerChosenNumber(llvm::CallBase& call, bool isSigned) {
  const NumberType type{.bits = numberTypeOf(*call.getType()).bits, .isSigned = false};
  const Value top = Value{1} << (type.bits - 1U);
  std::set<Value> values{0, 1, 2, wrap(~Value{0}, type)};
  if (isSigned) values.insert({top, top - 1});
  addBounds(call, type, values);
  noteCaveat(Caveat::ChosenNumbers);
  const Register choice = builder_.newRegister();
  emit({.opcode = Opcode::Choose, .result = choice, .a = Operand::of(values.size())});
  Operand chosen;
  for (const auto& [index, value] : llvm::enumerate(values)) {
    const Operand isThis = compute(Operator::Equal, {}, Operand::of(choice), Operand::of(index));
    chosen =
        compute(Operator::Add, type, chosen, compute(Operator::Multiply, type, isThis, Operand::of(value)));
  }
  alias(call, chosen);
}

bool FunctionLowering::lowerVerifier(llvm::CallBase& call, llvm::StringRef name) {
  if ((name == "assume" || name == "assert") && !call.arg_empty()) {
    emit({.opcode = name == "assume" ? Opcode::Assume : Opcode::Check,
          .a = wordsOf(call.getArgOperand(0), true).front()});
  } else if (name.consume_front("nondet_")) {
    if (!call.getType()->isIntegerTy() || name == "float" || name == "double" || name == "pointer")
      return false;
    if (name == "bool" || call.getType()->isIntegerTy(1)) {
      emit({.opcode = Opcode::Choose, .result = operandOf(&call).source, .a = Operand::of(Value{2})});
    } else {
      lowerChosenNumber(call, !name.starts_with("u") && name != "size_t");
    }
  } else if (name == "error") {
    emit({.opcode = Opcode::Halt});
  } else {
    return name == "loop_begin" || name == "loop_bound" || name == "spin_start" || name == "spin_end";
  }
  return true;
}

}  // namespace fencepost::source
