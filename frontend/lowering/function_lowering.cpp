// Blocks, control flow, and the registers of values.
#include "frontend/lowering/function_lowering.hpp"

#include <llvm/ADT/PostOrderIterator.h>

#include "core-lang/ir/register_allocation.hpp"
#include "frontend/passes/counted_exits.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {

using llvm::dyn_cast;

FunctionBody FunctionLowering::lower() {
  for (llvm::Argument& parameter : function_.args()) define(parameter);
  const std::uint32_t parameters = builder_.registerCount();
  if (function_.isDeclaration()) {
    refuse(refusalOf(function_));
    return builder_.finish();
  }
  findPrivateMemory();
  countedExits_ = countedExitsOf(function_);
  const std::uint32_t fixed = builder_.registerCount();
  for (const llvm::BasicBlock& block : function_) labels_[&block] = builder_.newLabel();
  // In this order, each value but a phi's is lowered before its uses.
  for (llvm::BasicBlock* block : llvm::ReversePostOrderTraversal<llvm::Function*>(&function_))
    lowerBlock(*block);
  FunctionBody body = builder_.finish();
  body.parameters = parameters;
  body.fixedRegisters = fixed;
  compactRegisters(body);
  return body;
}

void FunctionLowering::lowerBlock(llvm::BasicBlock& block) {
  builder_.place(labels_[&block]);
  for (llvm::Instruction& instruction : block) {
    place_ = debug_.placeOf(instruction);
    inRuntime_ = has(instruction, tag::runtime);
    builder_.position = place_.position;
    builder_.modelled = inRuntime_;
    builder_.call = place_.call;
    builder_.frame = debug_.frameOf(instruction.getDebugLoc().get());
    try {
      if (instruction.isTerminator() && !llvm::isa<llvm::InvokeInst>(instruction)) {
        for (llvm::BasicBlock* successor : llvm::successors(&block)) passPhiValues(block, *successor);
      }
      if (!lowerExtended(instruction) && !lowerWide(instruction)) visit(instruction);
    } catch (const NotModelled& refusal) {
      // What follows is never reached, so its operands need not exist.
      refuse({.message = refusal.what(), .subject = refusal.subject});
      return;
    }
  }
}

void FunctionLowering::emit(Instruction instruction) {
  if (instruction.isAccess() || instruction.opcode == Opcode::WakeSpuriously ||
      instruction.opcode == Opcode::Choose || instruction.opcode == Opcode::Delay) {
    const Instruction announced = std::exchange(announced_, {});
    instruction.label = announced.label;
    if (announced.copies()) instruction.loads = LoadUse::Copy;
    instruction.role = announced.role;
    if (announced.variant != Variant::Usual) instruction.variant = announced.variant;
    if (announced.commutes()) instruction.c = announced.c;
  }
  // Of the runtime's atomics, only the loads of a wait have an order that the user chose.
  const bool isRuntimes = inRuntime_ && instruction.order != Order::Plain && !instruction.isMutexAccess() &&
                          !instruction.beginsWait() && !instruction.sleeps();
  instruction.internal = place_.inLibrary || isRuntimes;
  instruction.transparent = place_.transparent;
  builder_.emit(std::move(instruction));
}

void FunctionLowering::noteCaveat(Caveat caveat, Operand condition) {
  emit({.opcode = Opcode::NoteCaveat, .a = condition, .b = Operand::of(static_cast<Value>(caveat))});
}

void FunctionLowering::refuse(Refusal refusal) {
  emit({.opcode = Opcode::Unsupported, .detail = static_cast<std::uint32_t>(program_.refusals.size())});
  const bool isElsewhere = place_.position.file != FileId(0) && place_.caller.line != 0;
  if (isElsewhere)
    refusal.message +=
        " (reached from " + program_.file().path() + ":" + std::to_string(place_.caller.line) + ")";
  program_.refusals.push_back(std::move(refusal));
}

Operand FunctionLowering::compute(Operator operation, NumberType type, Operand left, Operand right) {
  return builder_.compute(builder_.newRegister(), operation, type, left, right);
}

llvm::SmallVector<FunctionLowering::Leaf, 2> FunctionLowering::leavesOf(llvm::Type* type) const {
  llvm::SmallVector<Leaf, 2> leaves;
  if (isWide(*type)) {
    const auto bits = static_cast<unsigned>(type->getPrimitiveSizeInBits().getFixedValue());
    for (unsigned at = 0; at < bits; at += 64)
      leaves.push_back({llvm::IntegerType::get(type->getContext(), std::min(bits - at, 64U)), at / 8});
    return leaves;
  }
  if (!type->isAggregateType()) return {{type, 0}};
  auto* structure = dyn_cast<llvm::StructType>(type);
  for (unsigned i = 0; i < (structure != nullptr ? structure->getNumElements() : type->getArrayNumElements());
       ++i) {
    llvm::Type* part = type->getContainedType(structure != nullptr ? i : 0);
    const Value start = structure != nullptr ? layout_.getStructLayout(structure)->getElementOffset(i)
                                             : i * layout_.getTypeAllocSize(part).getFixedValue();
    for (const Leaf& leaf : leavesOf(part)) leaves.push_back({leaf.type, start + leaf.offset});
  }
  return leaves;
}

Register FunctionLowering::define(llvm::Value& value) {
  const auto count = static_cast<std::uint32_t>(leavesOf(value.getType()).size());
  const Register first = builder_.newRegisters(count);
  Operands operands;
  for (std::uint32_t i = 0; i < count; ++i) operands.push_back(Operand::of(Register(first.get() + i)));
  values_[&value] = operands;
  return first;
}

FunctionLowering::Operands FunctionLowering::operandsOf(llvm::Value* value) {
  if (auto* constant = dyn_cast<llvm::Constant>(value)) return lowerConstant(*constant);
  const auto known = values_.find(value);
  if (known == values_.end()) throw NotModelled("a value that comes from something else that");
  return known->second;
}

FunctionLowering::Operands FunctionLowering::lowerConstant(llvm::Constant& constant) {
  if (auto* expression = dyn_cast<llvm::ConstantExpr>(&constant)) {
    // As an instruction, it folds to a constant again unless it involves a thread-local address.
    const std::unique_ptr<llvm::Instruction, llvm::ValueDeleter> instruction(expression->getAsInstruction());
    visit(*instruction);
    Operands result = values_[instruction.get()];
    values_.erase(instruction.get());
    return result;
  }
  if (constant.getType()->isAggregateType()) {
    Operands all;
    for (unsigned i = 0; llvm::Constant* part = constant.getAggregateElement(i); ++i)
      all.append(lowerConstant(*part));
    return all;
  }
  if (isWide(*constant.getType())) {
    const llvm::APInt bits = bitsOf(constant);
    Operands words;
    for (unsigned i = 0; i < bits.getNumWords(); ++i) words.push_back(Operand::of(bits.getRawData()[i]));
    return words;
  }
  const Operand value = Operand::of(symbols_.valueOf(constant));
  if (!constant.isThreadDependent()) return {value};
  const Register own = builder_.newRegister();
  builder_.emit({.opcode = Opcode::ThreadLocal, .result = own, .a = value});
  return {Operand::of(own)};
}

// A phi's value arrives in registers of its own, so that the phis of a block cannot disturb each other.
Register FunctionLowering::incomingOf(llvm::PHINode& phi) {
  Register& incoming = incoming_[&phi];
  if (!incoming) incoming = builder_.newRegisters(static_cast<std::uint32_t>(leavesOf(phi.getType()).size()));
  return incoming;
}

void FunctionLowering::passPhiValues(llvm::BasicBlock& block, llvm::BasicBlock& successor) {
  for (llvm::PHINode& phi : successor.phis()) {
    Register target = incomingOf(phi);
    for (const Operand& operand : operandsOf(phi.getIncomingValueForBlock(&block)))
      builder_.copy(std::exchange(target, target.next()), operand);
  }
}

void FunctionLowering::visitPHINode(llvm::PHINode& phi) {
  Register source = incomingOf(phi);
  define(phi);
  for (const Operand& operand : values_[&phi])
    builder_.copy(operand.source, Operand::of(std::exchange(source, source.next())));
}

void FunctionLowering::visitBranchInst(llvm::BranchInst& branch) {
  if (branch.isUnconditional()) return builder_.jump(labels_[branch.getSuccessor(0)]);
  builder_.branch(operandOf(branch.getCondition()), labels_[branch.getSuccessor(0)],
                  labels_[branch.getSuccessor(1)]);
  if (countedExits_.contains(&branch)) builder_.markCountedExit();
}

void FunctionLowering::visitSwitchInst(llvm::SwitchInst& choice) {
  const NumberType type = numberTypeOf(*choice.getCondition()->getType());
  for (const auto& each : choice.cases()) {
    const Label next = builder_.newLabel();
    builder_.branch(
        compute(Operator::Equal, type, operandOf(choice.getCondition()), operandOf(each.getCaseValue())),
        labels_[each.getCaseSuccessor()], next);
    builder_.place(next);
  }
  builder_.jump(labels_[choice.getDefaultDest()]);
}

void FunctionLowering::visitReturnInst(llvm::ReturnInst& exit) {
  Operands results = exit.getReturnValue() == nullptr ? Operands{} : handedOver(exit.getReturnValue());
  if (results.size() > 2) throw NotModelled("a return of more than two scalars in registers");
  results.resize(2);
  emit({.opcode = Opcode::Return, .a = results[0], .b = results[1]});
}

void FunctionLowering::visitResumeInst(llvm::ResumeInst& /*resume*/) { emit({.opcode = Opcode::Unwind}); }

void FunctionLowering::visitUnreachableInst(llvm::UnreachableInst& /*end*/) {
  emit({.opcode = Opcode::Halt, .errorKind = ErrorKind::Unreachable});
}

void FunctionLowering::visitInstruction(llvm::Instruction& other) {
  if (llvm::isa<llvm::CallBrInst>(other)) throw NotModelled("inline assembly that jumps");
  throw NotModelled("the LLVM instruction '" + std::string(other.getOpcodeName()) + "'");
}

}  // namespace fencepost::source
