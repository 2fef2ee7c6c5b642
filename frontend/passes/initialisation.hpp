// Uninitialised reads of confined locals. Each gets a mask, whose bits are 1 where its own are not set.
#pragma once

#include <llvm/IR/Function.h>

namespace fencepost::source {

/// Checks the reads of the user's variables that have just become confined, and returns whether there are
/// any. One that keeps `tag::unchecked` has to stay in memory, where the engines check it.
bool checkInitialisation(llvm::Function& function);

}  // namespace fencepost::source
