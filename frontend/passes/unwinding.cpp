#include "frontend/passes/unwinding.hpp"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/Local.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

/// A function that is still undefined is refused, and so throws nothing.
bool mayThrow(const llvm::CallBase& call) {
  const llvm::Function* callee = calleeOf(call);
  if (callee == nullptr) return !call.isInlineAsm();
  return callee->isDeclaration() ? callee->getName() == "__fencepost_unwind" : !callee->doesNotThrow();
}

template <class Test>
bool isCalledFrom(const llvm::Module& module, llvm::StringRef name, Test test) {
  const llvm::Function* callee = module.getFunction(name);
  return callee != nullptr && llvm::any_of(callee->users(), [&](const llvm::User* user) {
           const auto* call = llvm::dyn_cast<llvm::Instruction>(user);
           return call != nullptr && test(*call->getFunction());
         });
}

/// Has it a handler that does not just throw again, as `shrink_to_fit` and the streams do?
bool swallows(const llvm::Function& function) {
  const auto count = [&](llvm::StringRef name) {
    return llvm::count_if(llvm::instructions(function),
                          [&](const llvm::Instruction& each) { return calledName(each) == name; });
  };
  return count("__cxa_begin_catch") > count("__cxa_rethrow");
}

}  // namespace

bool mayUnwind(const llvm::Module& module, DebugInfo& debug) {
  if (llvm::none_of(module, [](const llvm::Function& function) { return function.hasPersonalityFn(); }))
    return false;
  // A program that keeps exceptions for later catches them inside the library.
  for (const char* name : {"pthread_exit", "thrd_exit", "pthread_cancel", "_ZSt17current_exceptionv",
                           "_ZSt13set_terminatePFvvE"}) {
    if (module.getFunction(name) != nullptr) return true;
  }
  const auto isUsers = [&](const llvm::Function& function) { return debug.isUsers(function); };
  return isCalledFrom(module, "__cxa_begin_catch", isUsers) ||
         (isCalledFrom(module, "__cxa_throw", isUsers) && isCalledFrom(module, "__cxa_end_catch", swallows));
}

void prepareLandingPads(llvm::Function& function, bool unwinds) {
  if (!function.hasPersonalityFn()) return;
  for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
    if (!unwinds) break;
    // The selector is always 0, and the number of a handler's type is 0 exactly if it matches.
    if (llvm::isa<llvm::LandingPadInst>(instruction))
      instruction.replaceAllUsesWith(llvm::Constant::getNullValue(instruction.getType()));
    const auto* number = llvm::dyn_cast<llvm::IntrinsicInst>(&instruction);
    if (number == nullptr || number->getIntrinsicID() != llvm::Intrinsic::eh_typeid_for) continue;
    llvm::IRBuilder<> builder(&instruction);
    llvm::Value* matches = emitCall(builder, "catches", {number->getArgOperand(0)}, builder.getInt1Ty());
    instruction.replaceAllUsesWith(builder.CreateZExt(builder.CreateNot(matches), instruction.getType()));
    instruction.eraseFromParent();
  }
  for (llvm::BasicBlock& block : function) {
    auto* invoke = llvm::dyn_cast<llvm::InvokeInst>(block.getTerminator());
    if (invoke != nullptr && !unwinds) llvm::changeToCall(invoke);
  }
  // The inliner wants C and C++ functions to agree on this.
  llvm::FunctionCallee personality = function.getParent()->getOrInsertFunction(
      "__gxx_personality_v0", llvm::FunctionType::get(llvm::Type::getInt32Ty(function.getContext()), true));
  function.setPersonalityFn(unwinds ? llvm::cast<llvm::Constant>(personality.getCallee()) : nullptr);
}

void pruneLandingPads(llvm::Function& function) {
  for (llvm::BasicBlock& block : function) {
    auto* invoke = llvm::dyn_cast<llvm::InvokeInst>(block.getTerminator());
    if (invoke != nullptr && !mayThrow(*invoke)) llvm::changeToCall(invoke);
  }
  llvm::EliminateUnreachableBlocks(function);
  const bool throws = llvm::any_of(llvm::instructions(function), [](const llvm::Instruction& instruction) {
    const auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction);
    return call != nullptr ? mayThrow(*call) : llvm::isa<llvm::ResumeInst>(instruction);
  });
  if (!throws) function.setDoesNotThrow();
}

}  // namespace fencepost::source
