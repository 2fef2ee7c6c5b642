// The thread's own record of the locks that it holds. Taking and giving back are accesses: see accesses.hpp.
#pragma once

#include "core-lang/ir/lockset_op.hpp"
#include "core-lang/thread/steps/context.hpp"

namespace fencepost::steps {

template <class Domain>
bool editLockset(StepContext<Domain>& step, const Instruction& in, Address mutex) {
  std::vector<HeldMutex>& lockset = step.thread.heldMutexes;
  const auto held = std::ranges::find(lockset, mutex, &HeldMutex::address);
  const bool isHeld = held != lockset.end();
  const auto change = static_cast<LocksetOp>(step.sure(in.b));
  if (change == LocksetOp::Take || change == LocksetOp::TakeStrictly) {
    lockset.push_back({mutex, step.origin(), change == LocksetOp::TakeStrictly});
  } else if (isHeld && change == LocksetOp::Drop) {
    lockset.erase(held);
  } else if (isHeld && change == LocksetOp::Again) {
    lockset.push_back(HeldMutex(*held));
  }
  return step.define(in, step.number(isHeld ? 1 : 0));
}

/// Gives back one level of `mutex`.
inline void dropLevel(std::vector<HeldMutex>& lockset, Address mutex) {
  const auto held = std::ranges::find(lockset, mutex, &HeldMutex::address);
  FENCEPOST_ASSERT(held != lockset.end());
  lockset.erase(held);
}

}  // namespace fencepost::steps
