// The store-buffer machine: threads, locations, and the steps between states. rules.hpp has the paper's
// rules; this adds Fork and Join, compare-exchange, mutexes and plain accesses.
//
// A child starts with its parent's clock alone. A plain write enters the buffer as a relaxed store does,
// and a plain read takes the last element. A machine is cheap to copy: parts are shared until written.
#pragma once

#include <memory>
#include <optional>

#include "base/hash.hpp"
#include "core-lang/execution/layout.hpp"
#include "operational/access_history.hpp"
#include "operational/corrections.hpp"
#include "reductions/interpreter.hpp"

namespace fencepost {

/// One way for a thread to take its next step.
struct Move {
  ThreadId thread;
  std::size_t element = 0;  ///< The place in the buffer that it reads, or the alternative that it chooses.
  bool succeeds = true;
};

struct TraceStep {
  ThreadId thread;
  Step action;
  bool succeeded = true;
  bool spurious = false;
  bool overlaid = false;  ///< It read bytes of a location that overlaps its own.
  bool stale = false;     ///< It read an element other than the last.
  LocationId location;
  StepId source;  ///< None if it read the initial value.
  ThreadId peer;  ///< Forked or joined.
  Value read = 0;
  Value written = 0;
  VectorClock clock;  ///< The thread's, at this step.
  std::vector<StepId> races;

  bool writes() const { return action.accesses() && action.kind != ActionKind::Read && succeeded; }
};

using Trace = Table<StepId, TraceStep>;

class Machine {
 public:
  struct Settings {
    Rules rules;
    ThreadSettings threads;
    std::size_t bufferSize = ~std::size_t{0};  ///< A full buffer drops its oldest element.
  };

  struct ThreadState {
    Thread code;
    Action action;
    ThreadClocks clocks;
    Fingerprint history;
  };

  struct LocationState {
    Extent extent;
    AtomicLocation atomic;
    AccessHistory accesses;
    IndeterminateBits uninitialised;  ///< Of its last element.
    Fingerprint history;
  };

  /// Both arguments must outlive the machine and its copies.
  Machine(const Program& program, const Settings& settings);

  IndexRange<ThreadId> threads() const { return threads_.ids(); }
  IndexRange<LocationId> locations() const { return locations_.ids(); }
  const ThreadState& thread(ThreadId id) const { return *threads_[id]; }
  const LocationState& location(LocationId id) const { return *locations_[id]; }
  std::size_t threadCount() const { return threads_.size(); }

  /// What the thread can do now, with the oldest store first. Nothing if it has stopped or must wait.
  std::vector<Move> movesOf(ThreadId id) const;
  TraceStep step(const Move& move);
  /// Sends a spinning thread round its loop again.
  void retry(ThreadId id);

  /// Equal for states with the same partial execution and the same futures.
  Fingerprint fingerprint() const;

 private:
  std::optional<LocationId> find(const Step& access) const;
  /// See core-lang/execution/mixed_sizes.hpp. Nothing if no write to an overlapping location follows
  /// `element`.
  std::optional<Value> overlaidValue(const Step& read, const StoreElement& element) const;
  LocationId open(const Step& access);
  std::optional<ThreadId> endedThread(ThreadName name) const;
  ThreadId spawn(const Action& fork, VectorClock clock);
  void access(ThreadState& self, const Move& move, TraceStep& step);
  Reply manage(ThreadState& self, TraceStep& step);

  const Program* program_;
  const Settings* settings_;
  Interpreter interpreter_;
  Table<ThreadId, std::shared_ptr<ThreadState>> threads_;
  Table<LocationId, std::shared_ptr<LocationState>> locations_;
  SeqCstClocks seqCst_;
  StepId nextStep_{0};
};

}  // namespace fencepost
