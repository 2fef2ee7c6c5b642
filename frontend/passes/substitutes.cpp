#include "frontend/passes/substitutes.hpp"

#include <array>
#include <set>

#include <llvm/IR/InstIterator.h>

#include "frontend/passes/bodies.hpp"
#include "frontend/passes/library_names.hpp"
#include "frontend/passes/streams.hpp"

namespace fencepost::source {
namespace {

void useModel(llvm::Function& function, const std::string& name) {
  dropBody(function);
  // A constructor has two symbols with one name.
  if (llvm::Function* twin = function.getParent()->getFunction(name))
    return function.replaceAllUsesWith(twin);
  function.setName(name);
}

bool isSmartAtomic(const LibraryName& name) {
  const llvm::StringRef argument = llvm::StringRef(name.context).split('<').second;
  return name.scope().contains("atomic") && !argument.ends_with("*>") &&
         (argument.starts_with("std::shared_ptr<") || argument.starts_with("std::weak_ptr<"));
}

void noteCaveatIf(llvm::Function& function, llvm::Value* parameter, std::uint64_t value, Caveat caveat) {
  llvm::IRBuilder<> builder(&*function.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
  emitCaveat(builder, caveat,
             builder.CreateICmpEQ(parameter, llvm::ConstantInt::get(parameter->getType(), value)));
}

/// The library's weak compare-exchange calls its strong one. To fail spuriously, that is given the expected
/// pointer as the desired one too, and its result is dropped.
void letFailSpuriously(llvm::Function& weak) {
  for (llvm::Instruction& instruction : llvm::instructions(weak)) {
    auto* strong = llvm::dyn_cast<llvm::CallInst>(&instruction);
    if (strong == nullptr || !calledName(*strong).contains("compare_exchange_strong")) continue;
    llvm::IRBuilder<> builder(strong);
    llvm::Value* fails = emitCall(builder, "fails_spuriously", {}, builder.getInt1Ty());
    strong->setArgOperand(2, builder.CreateSelect(fails, strong->getArgOperand(1), strong->getArgOperand(2)));
    builder.SetInsertPoint(strong->getNextNode());
    llvm::Value* result = builder.CreateAnd(strong, builder.CreateNot(fails));
    return strong->replaceUsesWithIf(result, [&](const llvm::Use& use) { return use.getUser() != result; });
  }
}

/// An atomic smart pointer runs the library's code, which has a lock in one bit. libstdc++ 12 ends a load,
/// and begins a wait, by giving that back without a release, which is a race of its own making.
void repairSmartAtomic(llvm::Function& function, const LibraryName& name) {
  if (function.isDeclaration() || !name.parameters.ends_with("memory_order)")) return;
  llvm::Argument* order = function.arg_end() - 1;
  if (name.base == "unlock") {
    order->replaceAllUsesWith(llvm::ConstantInt::get(order->getType(), __ATOMIC_RELEASE));
  } else if (name.base.find("wait_unlock") != std::string::npos) {
    llvm::IRBuilder<>(&*function.getEntryBlock().getFirstNonPHIOrDbgOrAlloca())
        .CreateFence(llvm::AtomicOrdering::Release);
  } else if (name.base == "compare_exchange_weak") {
    letFailSpuriously(function);
  } else if (name.scope() == "std::atomic" && !name.base.starts_with("compare")) {
    noteCaveatIf(function, order, __ATOMIC_RELAXED, Caveat::StrongerOrder);
  }
}

/// The size of the value that `wait` takes, or 0 if no model has one of that type.
unsigned bitsWaitedFor(const llvm::Function& wait) {
  if (wait.arg_size() != 3 || wait.getArg(1)->hasByValAttr()) return 0;
  llvm::Type* type = wait.getArg(1)->getType();
  const auto bits =
      static_cast<unsigned>(wait.getParent()->getDataLayout().getTypeStoreSizeInBits(type).getFixedValue());
  return bits > 64 || !llvm::isPowerOf2_32(bits) || type->isAggregateType() ? 0 : bits;
}

/// The classes of atomics whose `wait` has no model. The library's own code waits on those, and so has to
/// notify them too.
std::set<std::string> atomicsWithOwnWaits(const llvm::Module& module) {
  std::set<std::string> classes;
  for (const llvm::Function& function : module) {
    const std::optional<LibraryName> name =
        function.getName().contains("4wait") ? LibraryName::of(function) : std::nullopt;
    if (name && name->base == "wait" && bitsWaitedFor(function) == 0) classes.insert(name->context);
  }
  return classes;
}

void substituteWait(llvm::Function& function, const LibraryName& name) {
  const auto objectOf = [&](llvm::IRBuilder<>& builder) -> llvm::Value* {
    if (!name.scope().contains("atomic_ref")) return function.getArg(0);
    return builder.CreateLoad(builder.getPtrTy(), function.getArg(0));
  };
  if (name.base != "wait")
    return redefine(function,
                    [&](llvm::IRBuilder<>& builder) { emitCall(builder, name.base, {objectOf(builder)}); });
  llvm::Value* old = function.getArg(1);
  const unsigned bits = bitsWaitedFor(function);
  redefine(function, [&](llvm::IRBuilder<>& builder) {
    llvm::Type* type = builder.getIntNTy(bits);
    emitCall(builder, "wait" + llvm::Twine(bits),
             {objectOf(builder),
              old->getType()->isIntegerTy() ? builder.CreateZExt(old, type)
                                            : builder.CreateBitOrPointerCast(old, type),
              function.getArg(2)});
  });
}

/// Each form, and the one that it calls by default. That one comes first.
constexpr std::array<std::pair<llvm::StringLiteral, llvm::StringLiteral>, 11> defaultAllocators{{
    {"_Znam", "_Znwm"},
    {"_ZnwmRKSt9nothrow_t", "_Znwm"},
    {"_ZnamRKSt9nothrow_t", "_Znam"},
    {"_ZdaPv", "_ZdlPv"},
    {"_ZdlPvm", "_ZdlPv"},
    {"_ZdaPvm", "_ZdaPv"},
    {"_ZnamSt11align_val_t", "_ZnwmSt11align_val_t"},
    {"_ZnwmSt11align_val_tRKSt9nothrow_t", "_ZnwmSt11align_val_t"},
    {"_ZdaPvSt11align_val_t", "_ZdlPvSt11align_val_t"},
    {"_ZdlPvmSt11align_val_t", "_ZdlPvSt11align_val_t"},
    {"_ZdaPvmSt11align_val_t", "_ZdaPvSt11align_val_t"},
}};

void forwardAllocators(llvm::Module& module, const llvm::Module& runtime) {
  for (const auto& [name, base] : defaultAllocators) {
    llvm::Function* target = module.getFunction(base);
    if (target == nullptr || target->isDeclaration()) continue;
    auto& form = *llvm::cast<llvm::Function>(
        module.getOrInsertFunction(name, runtime.getFunction(name)->getFunctionType()).getCallee());
    if (!form.isDeclaration()) continue;
    redefine(form, [&](llvm::IRBuilder<>& builder) -> llvm::Value* {
      llvm::SmallVector<llvm::Value*, 2> arguments{form.getArg(0)};
      if (target->arg_size() == 2) arguments.push_back(form.getArg(form.getName().contains("Pvm") ? 2 : 1));
      return builder.CreateCall(target, arguments);
    });
  }
}

void markBlindBarriers(llvm::Module& module) {
  llvm::Function* wait = module.getFunction("pthread_barrier_wait");
  if (wait == nullptr || !wait->isDeclaration()) return;
  for (llvm::User* user : llvm::make_early_inc_range(wait->users())) {
    auto* call = llvm::dyn_cast<llvm::CallBase>(user);
    if (call != nullptr && call->getCalledOperand() == wait && call->use_empty())
      call->setCalledOperand(
          module.getOrInsertFunction("__fencepost_barrier_pass", wait->getFunctionType()).getCallee());
  }
}

}  // namespace

void substituteLibrary(llvm::Module& module, const llvm::Module& runtime) {
  forwardAllocators(module, runtime);
  markBlindBarriers(module);
  const StandardOutput output(module);
  const std::set<std::string> ownWaits = atomicsWithOwnWaits(module);
  for (llvm::Function& function : module) {
    const std::optional<LibraryName> name = LibraryName::of(function);
    if (!name) continue;
    const bool makesOrEnds = name->base == "Init" || name->base == "~Init" || name->base == "allocator" ||
                             name->base == "~allocator";
    // A model under the symbol itself is for one library alone, and comes first.
    const llvm::Function* own = runtime.getFunction(function.getName());
    if (own != nullptr && !own->isDeclaration()) continue;
    if (runtime.getFunction(name->whole()) != nullptr) {
      useModel(function, name->whole());
    } else if (isSmartAtomic(*name)) {
      repairSmartAtomic(function, *name);
    } else if (name->base == "async" && name->parameters.starts_with("(std::launch") &&
               !function.isDeclaration()) {
      constexpr std::uint64_t eitherPolicy = 3;
      noteCaveatIf(function, function.getArg(1), eitherPolicy, Caveat::AsyncPolicy);
    } else if (name->base == "wait" || name->base == "notify_one" || name->base == "notify_all") {
      if (name->scope().contains("atomic") && !ownWaits.contains(name->context))
        substituteWait(function, *name);
    } else if (makesOrEnds && function.isDeclaration()) {
      makeEmpty(function);
    } else {
      output.substitute(function, *name);
    }
  }
}

}  // namespace fencepost::source
