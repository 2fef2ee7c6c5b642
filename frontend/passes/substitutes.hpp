// Puts models in the place of the C++ library's own functions. They are found by their public names, so that
// no private header, and no one release of a library, is relied on.
#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// - A function whose readable name the `runtime` defines loses its body, and takes that name.
/// - `wait` and `notify` of atomics call their models.
/// - Output to streams goes as streams.hpp says.
/// - The default forms of `new` and `delete` call those that the program has replaced.
void substituteLibrary(llvm::Module& module, const llvm::Module& runtime);

}  // namespace fencepost::source
