// Output to C++ streams. To a standard stream, it only reads its operand, or prints it if output is kept.
#pragma once

#include "frontend/passes/library_names.hpp"

namespace fencepost::source {

/// Does nothing unless `function` writes to a stream. In a program that `hasOwnStreams`, it then first asks
/// which stream it is, and runs the library's code for one of the program's own.
void substituteOutput(llvm::Function& function, const LibraryName& name, bool hasOwnStreams);

}  // namespace fencepost::source
