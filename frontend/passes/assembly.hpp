#pragma once

#include <llvm/IR/InstrTypes.h>

namespace fencepost::source {

/// Replaces inline assembly that is only a compiler barrier, a pause, a full fence or a bit scan. Any other
/// stays, and is refused. A compiler barrier means nothing in the C++ model.
void replaceAssembly(llvm::CallBase& call);

}  // namespace fencepost::source
