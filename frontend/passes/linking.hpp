#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Links what the module needs of library-models/libstdc++/, whose definitions replace those of the headers.
/// False if that fails.
bool linkLibstdcxx(llvm::Module& module);

/// Links the runtime into a user's module that defines `main`. Returns the function that the main thread
/// runs, or null if linking fails. `unwinds` says whether the program keeps its landing pads.
llvm::Function* linkRuntime(llvm::Module& module, bool unwinds);

}  // namespace fencepost::source
