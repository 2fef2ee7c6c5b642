#include "frontend/passes/normalise.hpp"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>

#include "frontend/passes/checks.hpp"
#include "frontend/passes/copies.hpp"
#include "frontend/passes/indeterminates.hpp"
#include "frontend/passes/locals.hpp"
#include "frontend/passes/members.hpp"
#include "frontend/passes/printing.hpp"
#include "frontend/passes/scopes.hpp"
#include "frontend/passes/tags.hpp"
#include "frontend/passes/unwinding.hpp"
#include "frontend/passes/variadics.hpp"
#include "frontend/passes/vectors.hpp"

namespace fencepost::source {
namespace {

void copyValueParameters(llvm::Function& function) {
  llvm::IRBuilder<> builder(&function.getEntryBlock().front());
  std::vector<std::pair<llvm::AllocaInst*, llvm::Argument*>> copies;
  for (llvm::Argument& parameter : function.args()) {
    if (!parameter.hasByValAttr()) continue;
    llvm::AllocaInst* copy = builder.CreateAlloca(parameter.getParamByValType());
    copy->setAlignment(std::max(copy->getAlign(), parameter.getParamAlign().valueOrOne()));
    parameter.replaceAllUsesWith(copy);
    parameter.removeAttr(llvm::Attribute::ByVal);
    copies.emplace_back(copy, &parameter);
  }
  builder.SetInsertPointPastAllocas(&function);
  for (const auto& [copy, parameter] : copies) {
    builder.CreateMemMove(
        copy, {}, parameter, {},
        function.getParent()->getDataLayout().getTypeAllocSize(copy->getAllocatedType()).getFixedValue());
  }
}

void tagVariables(llvm::Function& function, bool isUsers) {
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    auto* object = llvm::dyn_cast<llvm::AllocaInst>(&instruction);
    if (object != nullptr && isUsers && object->getAllocatedType()->isAggregateType())
      mark(*object, tag::unchecked);
    if (object != nullptr && isUsers && object->getName().starts_with(".compoundliteral") &&
        !hasLifetimeMarkers(*object) && llvm::any_of(object->users(), [](const llvm::User* user) {
          const llvm::DebugLoc& place = llvm::cast<llvm::Instruction>(user)->getDebugLoc();
          return place && llvm::isa<llvm::DILexicalBlock>(place->getScope());
        }))
      mark(*object, tag::unscoped);
    for (llvm::DbgVariableRecord& record : llvm::filterDbgVars(instruction.getDbgRecordRange())) {
      auto* local = llvm::dyn_cast_or_null<llvm::AllocaInst>(record.getAddress());
      if (local == nullptr || !record.isDbgDeclare()) continue;
      llvm::DILocalVariable* variable = record.getVariable();
      local->setMetadata(tag::variable, variable);
      if (!isUsers || variable->isParameter() || variable->isArtificial()) continue;
      mark(*local, tag::unchecked);
      if (local->isStaticAlloca() && llvm::isa<llvm::DILexicalBlock>(variable->getScope()) &&
          !hasLifetimeMarkers(*local))
        mark(*local, tag::unscoped);
    }
    instruction.dropDbgRecords();
  }
}

/// What only reports use.
void tagAccesses(llvm::Function& function, DebugInfo& debug) {
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (instruction.isVolatile() && !instruction.isAtomic()) mark(instruction, tag::isVolatile);
    if (const llvm::Value* variable = llvm::getLoadStorePointerOperand(&instruction))
      debug.noteClassOf(*variable);
    tagMember(instruction);
  }
}

void normaliseCalls(llvm::Function& function) {
  std::vector<llvm::CallBase*> calls;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (auto* call = llvm::dyn_cast<llvm::CallBase>(&instruction)) calls.push_back(call);
  }
  for (llvm::CallBase* call : calls) {
    if (calledName(*call).contains("alloc") || calledName(*call).starts_with("_Zn"))
      call->setMetadata(tag::type, DebugInfo::allocatedType(*call));
    if (!call->isInlineAsm() && !reduceToReads(*call)) packArguments(*call);
  }
}

Tolerance toleranceOf(const llvm::Function& function, bool isUsers) {
  if (!isUsers) return Tolerance::BitOperations;
  return DebugInfo::isC(function) ? Tolerance::Everything : Tolerance::BitFields;
}

}  // namespace

void normalise(llvm::Function& function, DebugInfo& debug, bool unwinds) {
  const bool isUsers = debug.isUsers(function);
  copyValueParameters(function);
  tagVariables(function, isUsers);
  if (isUsers) tagAccesses(function, debug);
  prepareLandingPads(function, unwinds);
  llvm::EliminateUnreachableBlocks(function);
  if (function.getName() == "main") instrumentMain(function);
  separateExits(function);
  checkBranches(function);
  scalariseVectors(function);
  markCopies(function, isUsers);
  const bool inRuntime = function.hasFnAttribute(tag::runtime);
  // The masks' own arithmetic needs no checks.
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (inRuntime) mark(instruction, tag::runtime);
    if (auto* operation = llvm::dyn_cast<llvm::BinaryOperator>(&instruction)) checkArithmetic(*operation);
  }
  if (!inRuntime) trackIndeterminates(function, toleranceOf(function, isUsers));
  normaliseCalls(function);
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (inRuntime) mark(instruction, tag::runtime);
    if (llvm::isa<llvm::GetElementPtrInst>(instruction)) {
      instruction.dropPoisonGeneratingFlags();
    } else if (auto* call = llvm::dyn_cast<llvm::CallBase>(&instruction);
               call != nullptr && !call->isInlineAsm()) {
      // Attributes such as `readnone` or `noreturn` on the user's word could let a call, or what follows it,
      // vanish.
      call->setAttributes({});
    }
  }
}

}  // namespace fencepost::source
