// The reduction `cycle-filter`: where a consistent execution of a built-in model may have a cycle of
// `porf = sb ∪ asw ∪ rf`. It errs towards yes.
//
// Such a cycle is made of `sb` segments, each from a read to a later write, joined by `rf`. Call a location
// unsynchronised if an `rf` edge of the cycle there may fail to synchronise. If a cycle has only one such
// location, the rest of it is `hb`, and coherence at that location forbids it. So a cycle needs two.
#pragma once

#include <span>

#include "explorer/footprints.hpp"
#include "explorer/search.hpp"

namespace fencepost {

/// The writes that may follow a read, by how far the thread has come in ordering them after it.
struct LaterWrites {
  enum Stage : std::uint8_t { Unordered, Acquired, Released, Any };
  /// For the first three stages, only the writes that will not be ordered.
  std::array<LocationSet, 4> at;

  LaterWrites& operator|=(const LaterWrites& other);
  bool operator==(const LaterWrites&) const = default;

  /// As seen from another thread, whose fences do not order these writes.
  LaterWrites acrossThreads() const { return {{at[Any], at[Acquired], at[Acquired], at[Any]}}; }
};

class PossibleCycles {
 public:
  /// Both must outlive it.
  PossibleCycles(const Program& program, const Footprints& footprints, Reductions reductions);

  // These two go by the program's text.
  bool any() const { return !filters_ || !reads_.empty(); }
  /// Whether the read can lie on a cycle without its write happening before it.
  bool mayRunAhead(InstructionId read) const;

  /// A thread's next step, whose write does not exist yet.
  struct WaitingRead {
    ThreadId thread;
    InstructionId instruction;
    LocationId location;
  };
  /// If all threads that can go on wait like that, each write comes after one of these reads, and so some of
  /// them form a cycle. Returns the thread of an unsynchronised one, or none if they can form no cycle.
  ThreadId unsynchronisedAmong(std::span<const WaitingRead> waiting) const;

 private:
  const Program& program_;
  bool filters_;
  const Footprints& footprints_;
  Table<InstructionId, LaterWrites> later_;
  std::set<InstructionId> reads_;
};

inline bool mayBufferLoads(const Program& program, const SearchOptions& options) {
  const Footprints footprints(program, options.assumptions);
  return PossibleCycles(program, footprints, options.reductions).any();
}

}  // namespace fencepost
