// Which member of which structure an access is written as being to. Only reports use it, to name memory that
// was declared as bytes or not at all.
#pragma once

#include <llvm/IR/Instructions.h>

namespace fencepost::source {

struct MemberAccess {
  llvm::StructType* owner = nullptr;  ///< The outermost that is known, or null.
  std::uint64_t offset = 0;
};

/// Keeps that on a load or store, since simplifying may fold its address.
void tagMember(llvm::Instruction& access);

/// `pointer` is the address of `access`.
MemberAccess memberOf(const llvm::Instruction& access, const llvm::Value* pointer);

}  // namespace fencepost::source
