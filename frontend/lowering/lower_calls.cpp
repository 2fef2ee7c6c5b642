// Calls of the program's functions, and the refusal of those that it lacks.
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/lowering/function_lowering.hpp"
#include "frontend/passes/masks.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {

Refusal refusalOf(const llvm::Function& function) {
  llvm::StringRef name = function.getName();
  const auto missing = [](const std::string& what, const std::string& advice) {
    return Refusal{.message = NotModelled(what, advice).what(), .subject = what};
  };
  if (name.consume_front("__isoc99_") || name.consume_front("__isoc23_"))
    return missing("'" + name.str() + "'", "give a model of it with --with");
  if (name == "assert") return {"'assert' is not defined; add #include <assert.h>", DiagnosticKind::General};
  if (name.starts_with("__atomic_"))
    return missing("arithmetic on an atomic that is not aligned", "align it to its size");
  if (name.starts_with("__VERIFIER_nondet"))
    return missing("'" + name.str() + "'", "build the values to try from __VERIFIER_nondet_int");
  if (name.starts_with("__kmpc")) return missing("OpenMP", "write its threads with std::thread or pthreads");
  return missing("the external function '" + readableName(function) + "'",
                 "give its source, or a model of it, with --with");
}

void FunctionLowering::visitCallInst(llvm::CallInst& call) { lowerCall(call, {}); }

void FunctionLowering::visitInvokeInst(llvm::InvokeInst& call) {
  const Label handler = builder_.newLabel();
  lowerCall(call, handler);
  passPhiValues(*call.getParent(), *call.getNormalDest());
  builder_.jump(labels_[call.getNormalDest()]);
  builder_.place(handler);
  passPhiValues(*call.getParent(), *call.getUnwindDest());
  builder_.jump(labels_[call.getUnwindDest()]);
}

FunctionLowering::Operands FunctionLowering::handedOver(llvm::Value* value) {
  if (const llvm::CallInst* partly = asPartly(value); partly != nullptr && !place_.inLibrary)
    noteCaveat(Caveat::UnsetArgument, wordsOf(partly->getArgOperand(1), false).front());
  return operandsOf(value);
}

void FunctionLowering::lowerCall(llvm::CallBase& call, Label handler) {
  if (call.isInlineAsm())
    throw NotModelled("this inline assembly",
                      "write it with atomics, or have its library use the compiler's builtins");
  if (auto* intrinsic = llvm::dyn_cast<llvm::IntrinsicInst>(&call)) return lowerIntrinsic(*intrinsic);
  const llvm::Function* callee = calleeOf(call);
  if (callee != nullptr && callee->isDeclaration()) {
    if (!call.getType()->isVoidTy()) define(call);
    llvm::StringRef name = callee->getName();
    if (name.consume_front("__VERIFIER_") ? lowerVerifier(call, name) : lowerMath(call, name)) return;
    if (name == "__fencepost_unwind" && handler) return builder_.jump(handler);
    if (!name.consume_front("__fencepost_") || !(lowerAnnotation(call, name) || lowerPrimitive(call, name)))
      refuse(refusalOf(*callee));
    return;
  }
  Instruction instruction{.opcode = Opcode::Call, .a = operandOf(call.getCalledOperand())};
  for (llvm::Value* argument : call.args()) llvm::append_range(instruction.arguments, handedOver(argument));
  if (!call.getType()->isVoidTy()) instruction.result = define(call);
  if (instruction.result && values_[&call].size() > 1) instruction.second = instruction.result.next();
  emit(std::move(instruction));
  if (!handler) return;
  const Label returned = builder_.newLabel();
  builder_.routeCall(returned, handler);
  builder_.place(returned);
}

}  // namespace fencepost::source
