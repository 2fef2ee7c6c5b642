// Follows indeterminate bits through a function as MemorySanitizer does (Stepanov and Serebryany, CGO 2015).
// A value may be copied, converted, shifted, masked and added to. It is an error where it is compared,
// divided, used as a floating-point number or in an address, or given to a call or an atomic.
#pragma once

#include <llvm/IR/Module.h>

namespace fencepost::source {

/// Which loads may read indeterminate bits, besides those that only copy. In any other that is the error.
enum class Tolerance : std::uint8_t {
  BitFields,      ///< The user's C++, where any other such read is undefined ([basic.indet]).
  BitOperations,  ///< Also those that set or test some bits of a word, as `vector<bool>` does. For the
                  ///< library.
  Everything,     ///< The user's C.
};

/// `function` is as Clang left it, and its copies are marked.
void trackIndeterminates(llvm::Function& function, Tolerance tolerance);

}  // namespace fencepost::source
