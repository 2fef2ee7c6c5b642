// The arguments and the standard input of a program, as constants for library-models/c/process.cpp and
// input.cpp.
#pragma once

#include <llvm/IR/Module.h>

#include "frontend/load.hpp"

namespace fencepost::source {

void defineInvocation(llvm::Module& module, const Invocation& invocation);

}  // namespace fencepost::source
