#include "frontend/passes/coroutines.hpp"

#include <llvm-c/Transforms/PassBuilder.h>

namespace fencepost::source {

// The C interface spares the build the headers of all LLVM's passes.
void splitCoroutines(llvm::Module& module) {
  if (llvm::none_of(module, [](const llvm::Function& function) {
        return function.getName().starts_with("llvm.coro.");
      }))
    return;
  LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
  // If it fails, the intrinsics stay, and are refused.
  if (LLVMErrorRef error =
          LLVMRunPasses(llvm::wrap(&module), "coro-early,cgscc(coro-split),coro-cleanup", nullptr, options))
    LLVMConsumeError(error);
  LLVMDisposePassBuilderOptions(options);
}

}  // namespace fencepost::source
