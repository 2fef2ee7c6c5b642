#include "frontend/passes/linking.hpp"

#include <map>

#include <llvm/Bitcode/BitcodeReader.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/Linker/Linker.h>

#include "frontend/passes/bodies.hpp"
#include "frontend/passes/substitutes.hpp"
#include "frontend/passes/variadics.hpp"

namespace fencepost {
namespace embedded {
std::string_view runtimeBitcode();
std::string_view libstdcxxBitcode();
}  // namespace embedded

namespace source {
namespace {

/// The variable that a registered destructor ends. That of an array gets no argument, and names the array
/// itself.
llvm::GlobalVariable* destroyedBy(const llvm::CallBase& registration, const llvm::Function& destructor) {
  if (auto* variable = llvm::dyn_cast<llvm::GlobalVariable>(registration.getArgOperand(1))) return variable;
  if (!destructor.getName().starts_with("__cxx_global_array_dtor")) return nullptr;
  for (const llvm::Instruction& instruction : llvm::instructions(destructor)) {
    auto* start = llvm::isa<llvm::ICmpInst>(instruction)
                      ? llvm::dyn_cast<llvm::GlobalVariable>(instruction.getOperand(1))
                      : nullptr;
    if (start != nullptr) return start;
  }
  return nullptr;
}

/// Drops the registration of destructors that do nothing, and marks the variables of the others. Returns
/// whether one is left.
bool keepsRegistrations(llvm::Module& module, llvm::StringRef registrar) {
  llvm::Function* function = module.getFunction(registrar);
  if (function == nullptr) return false;
  for (llvm::User* user : llvm::make_early_inc_range(function->users())) {
    auto* call = llvm::dyn_cast<llvm::CallInst>(user);
    if (call == nullptr || call->arg_size() < 2 || !call->use_empty()) continue;
    const auto* destructor =
        llvm::dyn_cast<llvm::Function>(call->getArgOperand(0)->stripPointerCastsAndAliases());
    if (destructor == nullptr) continue;
    if (destructor->hasFnAttribute(tag::empty)) {
      call->eraseFromParent();
    } else if (llvm::GlobalVariable* variable = destroyedBy(*call, *destructor)) {
      variable->addAttribute(tag::hasFiniteLifetime);
      call->setArgOperand(1, variable);
    }
  }
  return !function->use_empty();
}

void defineFlag(llvm::Module& module, llvm::StringRef name, bool value) {
  llvm::IntegerType* byte = llvm::Type::getInt8Ty(module.getContext());
  auto* flag = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(name, byte));
  flag->setConstant(true);
  flag->setInitializer(llvm::ConstantInt::get(byte, value ? 1 : 0));
}

/// The functions of `llvm.global_ctors` or `llvm.global_dtors`, by priority.
std::multimap<std::uint64_t, llvm::Function*> listed(const llvm::Module& module, llvm::StringRef name) {
  std::multimap<std::uint64_t, llvm::Function*> functions;
  const llvm::GlobalVariable* list = module.getNamedGlobal(name);
  if (list == nullptr) return functions;
  for (const llvm::Use& use : list->getInitializer()->operands()) {
    const auto* entry = llvm::cast<llvm::Constant>(use.get());
    if (auto* function = llvm::dyn_cast<llvm::Function>(entry->getOperand(1)->stripPointerCasts())) {
      functions.emplace(llvm::cast<llvm::ConstantInt>(entry->getOperand(0))->getZExtValue(), function);
    }
  }
  return functions;
}

/// Defines what library-models/primitives.hpp expects of each program.
void defineEntries(llvm::Module& module) {
  llvm::IRBuilder<> builder(module.getContext());
  llvm::Type* pointer = builder.getPtrTy();
  const auto begin = [&](llvm::StringRef name, llvm::ArrayRef<llvm::Type*> parameters) {
    auto* function = llvm::Function::Create(llvm::FunctionType::get(builder.getVoidTy(), parameters, false),
                                            llvm::Function::ExternalLinkage, name, module);
    builder.SetInsertPoint(llvm::BasicBlock::Create(module.getContext(), "", function));
    return function;
  };
  begin("__fencepost_constructors", {});
  for (const auto& [priority, function] : listed(module, "llvm.global_dtors")) {
    builder.CreateCall(module.getOrInsertFunction("atexit", builder.getInt32Ty(), pointer), {function});
  }
  for (const auto& [priority, function] : listed(module, "llvm.global_ctors")) builder.CreateCall(function);
  builder.CreateRetVoid();

  llvm::Function* entry = begin("__fencepost_user_main", {builder.getInt32Ty(), pointer, pointer});
  llvm::Function* main = module.getFunction("main");
  std::vector<llvm::Value*> arguments;
  for (const llvm::Argument& parameter : main->args()) {
    llvm::Value* given = parameter.getArgNo() < 3 ? entry->getArg(parameter.getArgNo()) : nullptr;
    arguments.push_back(given != nullptr && given->getType() == parameter.getType()
                            ? given
                            : llvm::Constant::getNullValue(parameter.getType()));
  }
  builder.CreateCall(main, arguments);
  builder.CreateRetVoid();
}

/// Tells the runtime which of its parts the program needs. The others then fold away.
void defineFlags(llvm::Module& module) {
  const bool hasKeys = mentions(module, {"pthread_key_create", "tss_create", "std::__thread_local_data()"});
  defineFlag(module, "__fencepost_has_keys", hasKeys);
  defineFlag(module, "__fencepost_reads_errno", mentions(module, {"__errno_location"}));
  defineFlag(module, "__fencepost_reallocates",
             mentions(module, {"realloc", "reallocarray", "getline", "getdelim"}));
  defineFlag(module, "__fencepost_reads_clocks",
             mentions(module, {"__fencepost_cycles", "clock", "clock_gettime", "gettimeofday", "time",
                               "timespec_get", "std::chrono::steady_clock::now()",
                               "std::chrono::system_clock::now()", "_ZNSt3__16chrono12system_clock3nowEv"}));
  defineFlag(module, "__fencepost_cancels", mentions(module, {"pthread_cancel"}));
  defineFlag(module, "__fencepost_locks_streams", mentions(module, {"flockfile", "ftrylockfile"}));
  defineFlag(module, "__fencepost_watches_streams",
             mentions(module, {"flockfile", "ftrylockfile", "fclose", "fopen", "fopen64", "pthread_cancel"}));
  defineFlag(module, "__fencepost_sets_terminate", mentions(module, {"_ZSt13set_terminatePFvvE"}));
  const bool handlers = keepsRegistrations(module, "atexit");
  defineFlag(module, "__fencepost_has_destructors", keepsRegistrations(module, "__cxa_atexit") || handlers);
  defineFlag(
      module, "__fencepost_has_thread_destructors",
      keepsRegistrations(module, "__cxa_thread_atexit") || hasKeys ||
          mentions(module,
                   {"std::notify_all_at_thread_exit(std::condition_variable&, std::unique_lock<std::mutex>)",
                    "std::__future_base::_State_baseV2::_Make_ready::_M_set()"}));

  defineFlag(module, "__fencepost_notifies_one", mentions(module, {"__fencepost_notify_one"}));
  if (llvm::GlobalVariable* zero = module.getNamedGlobal("__fencepost_zero")) {
    zero->setInitializer(llvm::Constant::getNullValue(zero->getValueType()));
    zero->setConstant(true);
  }
}

std::unique_ptr<llvm::Module> open(std::string_view bitcode, llvm::LLVMContext& context) {
  auto module = llvm::getLazyBitcodeModule(llvm::MemoryBufferRef(bitcode, "runtime"), context);
  if (module) return std::move(*module);
  llvm::consumeError(module.takeError());
  return nullptr;
}

}  // namespace

bool linkLibstdcxx(llvm::Module& module) {
  if (llvm::none_of(module, [](const llvm::Function& function) {
        const llvm::StringRef name = function.getName();
        return name.starts_with("_Z") &&
               (name.contains("6locale") || name.contains("3pmr") || name.contains("ios") ||
                name.contains("stream") || name.starts_with("_ZNSi"));
      }))
    return true;
  std::unique_ptr<llvm::Module> library = open(embedded::libstdcxxBitcode(), module.getContext());
  if (library == nullptr) return false;
  for (const llvm::Function& given : *library) {
    llvm::Function* own =
        given.hasExternalLinkage() && !given.isDeclaration() ? module.getFunction(given.getName()) : nullptr;
    if (own != nullptr && own->hasLinkOnceLinkage()) dropBody(*own);
  }
  return !llvm::Linker::linkModules(module, std::move(library), llvm::Linker::LinkOnlyNeeded);
}

llvm::Function* linkRuntime(llvm::Module& module, bool unwinds) {
  std::unique_ptr<llvm::Module> runtime = open(embedded::runtimeBitcode(), module.getContext());
  if (runtime == nullptr) return nullptr;
  substituteLibrary(module, *runtime);
  fixSystemCalls(module);
  defineEntries(module);
  defineFlags(module);
  defineFlag(module, "__fencepost_unwinds", unwinds);
  // Later passes call these, so the linker must bring them in.
  for (const llvm::StringRef name : {"main", "fill", "copy", "move", "length_of", "check_status",
                                     "check_failure_order", "padding_differs", "catches"}) {
    const llvm::Function* needed = runtime->getFunction(("__fencepost_" + name).str());
    if (name != "catches" || unwinds)
      module.getOrInsertFunction(needed->getName(), needed->getFunctionType());
  }
  for (llvm::Function& function : *runtime) function.addFnAttr(tag::runtime);
  for (llvm::GlobalVariable& variable : runtime->globals()) variable.addAttribute(tag::runtime);
  if (llvm::Linker::linkModules(module, std::move(runtime), llvm::Linker::LinkOnlyNeeded)) return nullptr;
  fixVariadicFunctions(module);
  return module.getFunction("__fencepost_main");
}

}  // namespace source
}  // namespace fencepost
