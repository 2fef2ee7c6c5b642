// C++11's release sequences, which a later write can block. So the graph's clocks leave out a sequence's
// later stores, except where the text rules blocking out, and a whole execution is then looked at again.
#pragma once

#include <span>

#include "explorer/dpor/clock.hpp"
#include "explorer/dpor/local_states.hpp"

namespace fencepost::dpor {

/// The stores to a location that only their own thread stores to, and only atomically. For those, a blocking
/// sequence is just what RC11's is.
Table<InstructionId, bool> unblockableStores(const Program& program);

class Graph;

class BlockingSequences {
 public:
  /// Whether the graph is coherent under the whole of happens-before.
  bool areCoherent(Graph& graph);

 private:
  using Epochs = std::span<Epoch>;

  Epochs row(std::size_t index) { return Epochs(epochs_).subspan(index * threads_, threads_); }
  /// Adds the row `from`.
  void join(Epochs into, std::size_t from);
  /// Adds what happens before `node`, if there is one.
  void joinClockOf(Epochs into, const EventNode* node);
  void acquireFrom(const EventNode& source, Epochs into);
  bool isCoherent(const EventNode& access);

  std::size_t threads_ = 0;
  std::vector<EventNode*> waiting_;
  /// A row for each thread, with what its next acquire fence gets, and then one for each event.
  std::vector<Epoch> epochs_;
};

}  // namespace fencepost::dpor
