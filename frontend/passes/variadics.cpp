#include "frontend/passes/variadics.hpp"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/TargetParser/Triple.h>
#include <llvm/Transforms/Utils/Local.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

constexpr llvm::StringLiteral wasVariadic = "fencepost.variadic";

llvm::FunctionType* withArray(const llvm::FunctionType& type) {
  llvm::SmallVector<llvm::Type*, 8> parameters(type.params());
  parameters.push_back(llvm::PointerType::getUnqual(type.getContext()));
  return llvm::FunctionType::get(type.getReturnType(), parameters, false);
}

void replaceListOperation(llvm::IntrinsicInst& operation, llvm::Value* array, bool isX86) {
  llvm::IRBuilder<> builder(&operation);
  llvm::Value* list = operation.getArgOperand(0);
  const unsigned size = isX86 ? 24 : 32;
  const auto put = [&](unsigned offset, llvm::Value* value) {
    builder.CreateStore(value, builder.CreateConstGEP1_32(builder.getInt8Ty(), list, offset));
  };
  if (operation.getIntrinsicID() == llvm::Intrinsic::vacopy) {
    builder.CreateMemMove(list, {}, operation.getArgOperand(1), {}, size);
  } else if (operation.getIntrinsicID() == llvm::Intrinsic::vastart) {
    // The offsets of the next integer and floating-point registers, and the place of the other arguments.
    put(isX86 ? 0 : 24, builder.getInt32(isX86 ? 48 : 0));
    put(isX86 ? 4 : 28, builder.getInt32(isX86 ? 176 : 0));
    put(isX86 ? 8 : 0, array);
  }
  operation.eraseFromParent();
}

}  // namespace

void fixVariadicFunctions(llvm::Module& module) {
  const llvm::Triple target(module.getTargetTriple());
  if (!target.isX86() && !target.isAArch64()) return;
  for (llvm::Function& old : llvm::make_early_inc_range(module)) {
    if (!old.isVarArg() || old.isDeclaration()) continue;
    auto* fixed = llvm::Function::Create(withArray(*old.getFunctionType()), old.getLinkage(), "", module);
    fixed->copyAttributesFrom(&old);
    fixed->addFnAttr(wasVariadic);
    fixed->setSubprogram(old.getSubprogram());
    fixed->takeName(&old);
    fixed->splice(fixed->begin(), &old);
    for (llvm::Argument& parameter : old.args())
      parameter.replaceAllUsesWith(fixed->getArg(parameter.getArgNo()));
    old.replaceAllUsesWith(fixed);
    old.eraseFromParent();
  }
  for (llvm::Function& function : module) {
    const llvm::Intrinsic::ID id = function.getIntrinsicID();
    if (id != llvm::Intrinsic::vastart && id != llvm::Intrinsic::vacopy && id != llvm::Intrinsic::vaend)
      continue;
    for (llvm::User* user : llvm::make_early_inc_range(function.users())) {
      auto& operation = llvm::cast<llvm::IntrinsicInst>(*user);
      replaceListOperation(operation,
                           id == llvm::Intrinsic::vastart ? operation.getFunction()->arg_end() - 1 : nullptr,
                           target.isX86());
    }
  }
}

void fixSystemCalls(llvm::Module& module) {
  llvm::Function* system = module.getFunction("syscall");
  if (system == nullptr || !system->isDeclaration()) return;
  for (llvm::User* user : llvm::make_early_inc_range(system->users())) {
    auto* invoke = llvm::dyn_cast<llvm::InvokeInst>(user);
    auto* call = invoke != nullptr ? llvm::changeToCall(invoke) : llvm::dyn_cast<llvm::CallInst>(user);
    if (call == nullptr || calleeOf(*call) != system || !call->getType()->isIntegerTy()) continue;
    llvm::IRBuilder<> builder(call);
    llvm::SmallVector<llvm::Value*, 7> arguments;
    for (unsigned i = 0; i < 7; ++i) {
      llvm::Value* given = i < call->arg_size() ? call->getArgOperand(i) : builder.getInt64(0);
      if (given->getType()->isIntegerTy()) given = builder.CreateSExtOrTrunc(given, builder.getInt64Ty());
      llvm::Type* pointer = builder.getPtrTy();
      arguments.push_back(
          builder.CreateBitOrPointerCast(given, i == 1 || i == 4 ? pointer : builder.getInt64Ty()));
    }
    call->replaceAllUsesWith(builder.CreateSExtOrTrunc(
        emitCall(builder, "syscall", arguments, builder.getInt64Ty()), call->getType()));
    call->eraseFromParent();
  }
}

void packArguments(llvm::CallBase& call) {
  const llvm::Function* callee = calleeOf(call);
  if (!call.getFunctionType()->isVarArg() || (callee != nullptr && !callee->hasFnAttribute(wasVariadic)))
    return;
  const llvm::DataLayout& layout = call.getModule()->getDataLayout();
  // A call without a prototype takes all its arguments to be fixed.
  const auto fixed = static_cast<unsigned>(
      callee == nullptr ? call.getFunctionType()->getNumParams()
                        : std::min<std::size_t>(call.arg_size(), callee->arg_size() - 1));
  llvm::IRBuilder<> builder(&call.getFunction()->getEntryBlock().front());
  llvm::AllocaInst* array = builder.CreateAlloca(builder.getInt8Ty());
  array->setAlignment(llvm::Align(16));
  builder.SetInsertPoint(&call);
  std::uint64_t size = 0;
  for (unsigned i = fixed; i < call.arg_size(); ++i) {
    llvm::Value* argument = call.getArgOperand(i);
    llvm::Type* type = call.isByValArgument(i) ? call.getParamByValType(i) : argument->getType();
    size = llvm::alignTo(size, std::max(layout.getABITypeAlign(type), llvm::Align(8)));
    llvm::Value* place = builder.CreateConstGEP1_64(builder.getInt8Ty(), array, size);
    const std::uint64_t bytes = layout.getTypeAllocSize(type).getFixedValue();
    if (call.isByValArgument(i)) {
      builder.CreateMemMove(place, {}, argument, {}, bytes);
    } else {
      builder.CreateStore(argument, place);
    }
    size += bytes;
  }
  array->setAllocatedType(llvm::ArrayType::get(builder.getInt8Ty(), llvm::alignTo(size, 8)));

  llvm::SmallVector<llvm::Value*, 8> arguments(call.arg_begin(), call.arg_begin() + fixed);
  arguments.push_back(array);
  llvm::SmallVector<llvm::Type*, 8> types;
  for (const llvm::Value* argument : arguments) types.push_back(argument->getType());
  const llvm::FunctionCallee target(llvm::FunctionType::get(call.getType(), types, false),
                                    call.getCalledOperand());
  llvm::CallBase* packed = nullptr;
  if (const auto* invoke = llvm::dyn_cast<llvm::InvokeInst>(&call)) {
    packed = builder.CreateInvoke(target, invoke->getNormalDest(), invoke->getUnwindDest(), arguments);
  } else {
    packed = builder.CreateCall(target, arguments);
  }
  call.replaceAllUsesWith(packed);
  call.eraseFromParent();
}

}  // namespace fencepost::source
