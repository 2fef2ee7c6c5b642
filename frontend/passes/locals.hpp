// Local variables whose address never escapes. Their accesses make no events.
#pragma once

#include <optional>
#include <vector>

#include <llvm/IR/Instructions.h>

namespace fencepost::source {

/// Does `user` compute a pointer from one of its operands?
bool makesPointer(const llvm::Instruction& user);

/// Every instruction that uses `local` or a pointer made from it, each after the one that it depends on,
/// if all of them only compute addresses, compare them, or access memory, and none can do so after the
/// variable's end. Otherwise nothing.
std::optional<std::vector<llvm::Instruction*>> confinedUses(llvm::AllocaInst& local);

bool hasLifetimeMarkers(const llvm::AllocaInst& local);

/// 0 if it is not a constant.
std::uint64_t sizeOf(const llvm::AllocaInst& local);

/// Scalar replacement computes the address of a local's member in the entry block, for a phi elsewhere. But a
/// local has an address only once its life has begun, so this moves the computation to the phi's edge.
void sinkMemberAddresses(llvm::Function& function);

}  // namespace fencepost::source
