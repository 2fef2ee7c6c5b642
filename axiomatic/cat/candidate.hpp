// An execution as a cat model sees it: its events numbered from 0, and its basic sets and relations as rows
// of bits.
//
// As in herd, only accesses and fences are events. herd has no forks, so each must look like something that
// any model knows: a fork is a release write of a location of its own, which the child's start reads with
// acquire. An end and a join are the same. `po` stays within a thread, or a fence would cover the accesses of
// another.
#pragma once

#include "axiomatic/bit_matrix.hpp"
#include "axiomatic/cat/graph.hpp"
#include "core-lang/execution/dependencies.hpp"

namespace fencepost::cat {

using matrix::Bits;
using matrix::Rows;

class Candidate {
 public:
  Candidate(const Program& program, bool leavesOperandsUnsequenced);

  /// The execution must stay as it is while this is used.
  void load(const Execution& execution);
  const Execution& execution() const { return *execution_; }
  std::size_t size() const { return events_.size(); }
  EventId idOf(std::size_t index) const { return events_[index]; }
  const Event& eventAt(std::size_t index) const { return execution_->events[events_[index]]; }
  std::size_t indexOf(EventId id) const { return indices_[id]; }
  /// As in herd, only a location that the test observes has one.
  bool hasFinalWrite(const Location& location) const;
  bool isMutexAccess(EventId id) const { return isIn(Basic::Locks, id) || isIn(Basic::Unlocks, id); }

  /// `rows` is empty.
  void fill(Basic basic, Rows rows);

 private:
  bool isIn(Basic set, EventId id) const;
  /// Relates each event to all with the same key, or only to the later ones.
  template <class Key>
  void fillGroups(Rows rows, std::size_t keys, Key keyOf, bool onlyLater);
  void fillProgramOrder(Rows rows);
  void fillLocations(Rows rows);

  const Program& program_;
  bool forks_;
  bool isPartial_;
  const Execution* execution_ = nullptr;
  std::vector<EventId> events_;
  Table<EventId, std::size_t> indices_;
  std::vector<Bits> groups_;
};

}  // namespace fencepost::cat
