// One worker's hold on the precision: it reads the current one, and collects the refinements that steps ask
// for.
//
// Invariant: no step changes the precision, so all workers see the same one. A step that finds it too coarse
// says so here, and the loop in state_search.cpp then discards the states that rested on it.
#pragma once

#include "explorer/search.hpp"
#include "explorer/states/abstraction/precision.hpp"
#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {

class Abstraction {
 public:
  /// Requests go to `refinement`. Both precisions must outlive it.
  Abstraction(const SearchOptions& options, const Precision& precision, Precision& refinement)
      : reductions_(options.reductions),
        isSequentiallyConsistent_(options.model == Model::Sc),
        precision_(precision),
        refinement_(refinement) {}

  const Precision& precision() const { return precision_; }
  bool uses(Reduction reduction) const { return reductions_.has(reduction); }
  /// Does every read take the latest write?
  bool isInterleaving() const { return isSequentiallyConsistent_ || !precision_.weak; }

  void require(bool Precision::*flag) {
    if (!(precision_.*flag)) refinement_.*flag = true;
  }
  LocationPrecision& refinementOf(LocationClass locationClass) {
    return refinement_.locations[locationClass];
  }
  /// Asks for the next finer `Grouping`.
  void refineGroups();
  /// Asks that the lockset have only mutexes of `held`, which is sorted.
  void narrowLockset(LocationClass locationClass, const std::vector<Value>& held);
  /// Asks that a read under `HistoryMode::ValueSet` can give `value`.
  void addToValueSet(const State& state, LocationClass locationClass, const LocationPrecision& current,
                     Value value);

  /// Does this fence go through `State::scView`? That takes the order in which fences are run for their order
  /// in the model. It loses nothing between two threads: if one fence causally precedes a fence of the other
  /// thread, it also synchronises with it, so the model orders them that way too. A third thread could pass
  /// on the cause without synchronisation.
  bool ordersFence(const State& state, const Action& fence) const {
    return fence.order == Order::SeqCst && precision_.ordersFences && !isInterleaving() &&
           !state.hasOneThread();
  }
  /// `thread` makes an unordered access or an ordered fence. Under `ordersFences`, this throws `Unsupported`
  /// unless all such threads are the first child and either the main thread or the second child.
  void noteParticipant(ThreadName thread) {
    if (precision_.ordersFences) requireTwoParticipants(thread);
  }

 private:
  void requireTwoParticipants(ThreadName thread);

  Reductions reductions_;
  bool isSequentiallyConsistent_;
  const Precision& precision_;
  Precision& refinement_;
};

}  // namespace fencepost::states
