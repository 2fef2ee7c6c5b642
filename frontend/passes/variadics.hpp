// Functions with a variable number of arguments. The caller puts those in an array, and passes its address as
// one more argument. `va_start` then makes a list whose registers are all used up, so that Clang's own code
// for `va_arg` reads the array.
#pragma once

#include <llvm/IR/InstrTypes.h>
#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Gives each variadic function that has a body its extra parameter.
void fixVariadicFunctions(llvm::Module& module);

/// Makes each call of `syscall` one of the runtime's function, with all seven arguments.
void fixSystemCalls(llvm::Module& module);

/// Replaces `call` if it passes a variable number of arguments.
void packArguments(llvm::CallBase& call);

}  // namespace fencepost::source
