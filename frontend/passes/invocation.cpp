#include "frontend/passes/invocation.hpp"

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

llvm::GlobalVariable* define(llvm::Module& module, const llvm::Twine& name, llvm::Constant* value,
                             bool isConstant = true) {
  return new llvm::GlobalVariable(module, value->getType(), isConstant, llvm::GlobalValue::ExternalLinkage,
                                  value, name);
}

/// Clang stores each parameter in a local of its own.
bool readsArguments(const llvm::Function& main) {
  return llvm::any_of(main.args(), [](const llvm::Argument& parameter) {
    const auto* store =
        parameter.hasOneUse() ? llvm::dyn_cast<llvm::StoreInst>(parameter.user_back()) : nullptr;
    return store != nullptr && !store->getPointerOperand()->hasOneUse();
  });
}

}  // namespace

void defineInvocation(llvm::Module& module, const Invocation& invocation) {
  llvm::IRBuilder<> builder(module.getContext());
  const auto text = [&](llvm::StringRef letters) {
    return llvm::ConstantDataArray::getString(module.getContext(), letters);
  };
  std::vector<llvm::Constant*> words{define(module, "argv[0]", text("program"), false)};
  for (const std::string& word : invocation.arguments)
    words.push_back(define(module, "argv[" + llvm::Twine(words.size()) + "]", text(word), false));
  define(module, "__fencepost_argument_count", builder.getInt32(static_cast<std::uint32_t>(words.size())));
  words.push_back(llvm::ConstantPointerNull::get(builder.getPtrTy()));
  define(
      module, "__fencepost_arguments",
      define(module, "argv[]",
             llvm::ConstantArray::get(llvm::ArrayType::get(builder.getPtrTy(), words.size()), words), false));
  define(module, "__fencepost_input",
         invocation.input ? define(module, "standard input", text(*invocation.input)) : words.back());
  define(module, "__fencepost_input_size", builder.getInt64(invocation.input ? invocation.input->size() : 0));
  const bool startsThreads = mentions(
      module, {"pthread_create", "thrd_create",
               "_ZNSt6thread15_M_start_threadESt10unique_ptrINS_6_StateESt14default_deleteIS1_EEPFvvE"});
  define(module, "__fencepost_may_lack_arguments",
         builder.getInt8(startsThreads && readsArguments(*module.getFunction("main")) ? 1 : 0));
}

}  // namespace fencepost::source
