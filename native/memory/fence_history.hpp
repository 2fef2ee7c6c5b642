// C++20's seq_cst order, which forbids more stale reads than the machine's C++11 rules do (P0668).
//
// The order is the one in which events run, so only a stale read can point backwards in it. That is barred by
// hiding older stores behind one that is seq_cst, or that is written or read before a seq_cst fence, from
// each load that is later in the order or happens after a later fence. Slot 0 of every clock counts fences,
// so happens-before carries along which was the last.
#pragma once

#include <array>

#include "operational/state.hpp"

namespace fencepost::native {

class FenceHistory {
 public:
  /// Before the machine's rule for a seq_cst fence.
  void add(ThreadClocks& thread, const SeqCstClocks& seqCst) {
    Snapshot next{at(count_).fenced | thread.clock | thread.acquireFence, seqCst.writes};
    snapshots_[++count_ % snapshots_.size()] = std::move(next);
    thread.clock.set({counter, count_});
  }

  bool hidesOlderStores(const StoreElement& element, Order load, const ThreadClocks& thread) const {
    if (load == Order::SeqCst && (element.seqCst || at(count_).fenced.covers(element.stored))) return true;
    if (thread.clock[counter] == 0) return false;
    const Snapshot& seen = at(thread.clock[counter]);
    const auto isFenced = [&](Epoch moment) { return seen.fenced.covers(moment); };
    return isFenced(element.stored) || std::ranges::any_of(element.loads, isFenced) ||
           (element.seqCst && seen.writes.covers(element.stored));
  }

 private:
  static constexpr ThreadId counter{0};

  struct Snapshot {
    VectorClock fenced;  ///< What happens before this fence or an earlier one.
    VectorClock writes;  ///< The seq_cst writes before it.
  };

  /// For a fence that is forgotten, a later one, which hides more.
  const Snapshot& at(std::uint32_t fence) const { return snapshots_[fence % snapshots_.size()]; }

  std::array<Snapshot, 64> snapshots_;
  std::uint32_t count_ = 0;
};

}  // namespace fencepost::native
