// The transitions of a thread that stands at an access. The classifier says how much is kept of the location,
// the semantics of views says what may be read and where a write may go, and the race monitor checks the
// result.
//
// Invariant: as long as the precision's assumptions hold, `list` gives a transition for each write that the
// access could read under `HistoryMode::Full`, with the same value and no larger view, and for each place in
// `mo` that its write could take.
#pragma once

#include "explorer/states/transitions/object_lifetimes.hpp"

namespace fencepost::states {

class MemoryAccesses {
 public:
  /// `boundaries` are those at which accesses are already divided: see execution/layout.hpp.
  MemoryAccesses(const Program& program, const std::set<Value>& boundaries, Abstraction& abstraction,
                 Reporter& reporter, ObjectLifetimes& objects, LocalStateCache::Cache& steps)
      : program_(program),
        boundaries_(boundaries),
        abstraction_(abstraction),
        classifier_(abstraction),
        reporter_(reporter),
        objects_(objects),
        steps_(steps) {}

  void list(const State& state, ThreadSlot thread, std::vector<Transition>& transitions);
  void take(State& state, ThreadSlot thread, const Transition& transition);

 private:
  Cell latestCell(const Object* object, const Action& action);
  void listStores(const State& state, const ThreadState& self, const AccessClass& access,
                  std::vector<Transition>& transitions);
  void listReads(const State& state, const ThreadState& self, const Cell& latest, const AccessClass& access,
                 std::vector<Transition>& transitions);
  bool repeatsRacyStore(State& state, ThreadState& self, const Transition& transition,
                        const Cell& latest) const;
  void reportFault(State& state, ThreadSlot thread, ErrorKind errorKind);
  void reportRaces(State& state, ThreadSlot thread, const Transition& transition);
  void record(State& state, ThreadState& self, const Transition& transition);
  void write(State& state, ThreadState& self, const Transition& transition, const Cell& latest);
  void boundHistory(State& state, const AccessClass& access, const Write& store);

  const Program& program_;
  const std::set<Value>& boundaries_;
  Abstraction& abstraction_;
  AccessClassifier classifier_;
  Reporter& reporter_;
  ObjectLifetimes& objects_;
  LocalStateCache::Cache& steps_;
};

}  // namespace fencepost::states
