// The state of the store-buffer machine: Figures 6 and 10 of Lidbury and Donaldson, POPL 2017.
#pragma once

#include <vector>

#include "core-lang/ir/address.hpp"
#include "core-lang/ir/order.hpp"
#include "operational/vector_clock.hpp"

namespace fencepost {

/// A step's number in its trace.
using StepId = Index<struct StepTag>;

struct ThreadClocks {
  VectorClock clock;         ///< C
  VectorClock releaseFence;  ///< F^rel
  VectorClock acquireFence;  ///< F^acq
  VectorClock seenFences;    ///< $F: the seq_cst fences before its last one.
  VectorClock seenWrites;    ///< $W: the seq_cst writes before its last seq_cst fence.
  VectorClock readFences;    ///< $R: the seq_cst fences before its last seq_cst read.
};

struct SeqCstClocks {
  VectorClock fences;  ///< $F: each thread's last seq_cst fence.
  VectorClock writes;  ///< $W: each thread's last seq_cst write.
};

struct StoreElement {
  Epoch stored;
  Value value = 0;
  StepId step;  ///< None for the initial value.
  bool seqCst = false;
  bool marked = false;  ///< It is a seq_cst store, or happens before one to its location.
  VectorClock clock;    ///< What an acquire of it gets.
  /// The load buffer. Only each thread's first load matters, since it has the least epoch.
  boost::container::small_vector<Epoch, 2> loads;
};

struct AtomicLocation {
  VectorClock clock;                   ///< L
  Table<ThreadId, VectorClock> heads;  ///< V: the release sequence that each thread heads.
  std::vector<StoreElement> buffer;
};

}  // namespace fencepost
