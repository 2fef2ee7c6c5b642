#include "frontend/passes/atomic_sections.hpp"

#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/DebugInfoMetadata.h>

#include "frontend/passes/bodies.hpp"

namespace fencepost::source {

void encloseAtomicFunctions(llvm::Module& module) {
  for (llvm::Function& function : module) {
    if (!function.getName().contains("__VERIFIER_atomic_")) continue;
    const std::string name = llvm::demangle(function.getName());
    const llvm::StringRef plain = llvm::StringRef(name).split('(').first;
    if (plain == "__VERIFIER_atomic_begin" || plain == "__VERIFIER_atomic_end") {
      if (function.isDeclaration())
        redefine(function, [&](llvm::IRBuilder<>& builder) {
          emitCall(builder, plain.ends_with("end") ? "leave_section" : "enter_section", {});
        });
    } else if (plain.starts_with("__VERIFIER_atomic_") && !function.isDeclaration()) {
      llvm::IRBuilder<> builder(&*function.getEntryBlock().getFirstNonPHIOrDbgOrAlloca());
      if (llvm::DISubprogram* own = function.getSubprogram())
        builder.SetCurrentDebugLocation(
            llvm::DILocation::get(module.getContext(), own->getScopeLine(), 0, own));
      emitCall(builder, "enter_section", {});
      for (llvm::BasicBlock& block : function) {
        if (!llvm::isa<llvm::ReturnInst>(block.getTerminator())) continue;
        builder.SetInsertPoint(block.getTerminator());
        emitCall(builder, "leave_section", {});
      }
    }
  }
}

}  // namespace fencepost::source
