// The ways to extend the graph by one event: the core of TruSt (Kokologiannakis, Marmanis, Gladstein
// and Vafeiadis, POPL 2022).
//
// A read takes any coherent write of the graph. A write takes any coherent place in `mo`, and may also
// revisit an earlier read: the events added since that read, other than those that the write depends on,
// are removed, and the read is made again from the new write. Of all the graphs that would give the same
// result, only the one whose removed events made their canonical (`mo`-latest) choices may do it. So each
// execution is found once, and nothing about past executions is stored.
//
// Departures from the paper:
// - An update is one event, which keeps its stamp when it is revisited. The events between the two halves
//   that the paper has could never be removed anyway.
// - A lock waits until the mutex is free or nothing else can run, and never reads "held". A lock that is
//   revisited by another is removed, to wait again. This avoids the paper's blocked executions.
// - The reduction `stale-spins`: a stale read after which the thread spins is skipped. Every error of that
//   execution is also in one where the thread reads a later write.
#pragma once

#include "explorer/dpor/graph.hpp"

namespace fencepost::dpor {

struct Choice {
  EventNode* write = nullptr;      ///< The source of a read, or the predecessor of a write in `mo`.
  EventNode* revisited = nullptr;  ///< The read that the new write revisits.
  std::uint32_t value = 0;         ///< The alternative of a `Choose`.
  ThreadIndex slot = 0;
  bool succeeds = true;
  bool finishes = false;  ///< Adds no event: the execution can go no further.
};

/// A revisited read, which must be the next event.
struct Revisit {
  ThreadIndex slot = 0;
  EventNode* source = nullptr;
  std::uint32_t stamp = 0;
};

class Chooser {
 public:
  Chooser(const Program& program, Reductions reductions, Graph& graph, std::vector<Choice>& choices)
      : program_(program),
        graph_(graph),
        choices_(choices),
        hasLoops_(!program.loops.empty()),
        skipsStaleSpins_(hasLoops_ && reductions.has(Reduction::StaleSpins) &&
                         !program.condition.hasFilter()) {}

  /// Appends the choices for the next event. They depend on nothing but the graph.
  void list(const Revisit& pending);
  /// Appends the ways for `slot` to go on that revisit nothing. That of an interleaving comes first.
  void listAdditions(ThreadIndex slot);
  /// Makes a choice that adds an event, and sets `pending` if that revisits a read. Returns the event.
  EventNode& make(const Choice& choice, Revisit& pending);

 private:
  class Prefix;

  std::optional<ThreadIndex> nextThread();
  bool spinsOn(LocalState& local, Value value);
  bool skips(ThreadIndex slot, const EventNode& source, bool succeeds);
  void listFor(ThreadIndex slot);
  void listRead(ThreadIndex slot, EventNode& source);
  void listPlaces(ThreadIndex slot, std::uint32_t floor, EventNode* revisited, const Prefix& prefix);
  template <class Visit>
  void forEachRevisitable(const Location& location, const Prefix& prefix, Visit visit) const;

  const Program& program_;
  Graph& graph_;
  std::vector<Choice>& choices_;
  bool hasLoops_;
  bool skipsStaleSpins_;
  bool revisits_ = true;
};

}  // namespace fencepost::dpor
