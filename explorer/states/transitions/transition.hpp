// One step of one thread in the abstract program, and the trace of such steps.
#pragma once

#include "explorer/states/abstraction/access_classifier.hpp"
#include "explorer/states/semantics/view_semantics.hpp"

namespace fencepost::states {

struct Transition {
  const LocalStep* step = nullptr;  ///< Null for the end of a thread.
  Mover mover = Mover::Both;
  Age age = Age::Latest;            ///< Of the message that it reads, or writes directly after.
  IndeterminateBits uninitialised;  ///< Of what it reads.
  bool spurious = false;            ///< A weak compare-exchange fails though the value matches.
  /// It takes the latest write and does not fail or wake spuriously. Under memory fairness, a thread that
  /// keeps trying takes such a transition in the end.
  bool fair = true;
  AccessClass access;

  bool writes() const {
    return step != nullptr && step->from->action.accesses() && step->from->action.kind != ActionKind::Read &&
           step->reply.succeeded;
  }
};

/// A transition that was taken. An execution can be built from the chain that ends at `State::lastStep`.
struct TraceStep {
  TraceStepId previous;
  const LocalState* at;
  Transition transition;
  bool merged = false;  ///< A write that added no message to a full history, so ages do not count it.
};
using Trace = Table<TraceStepId, TraceStep>;

}  // namespace fencepost::states
