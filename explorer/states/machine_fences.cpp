// Fences.
//
// Where the order of seq_cst fences is followed, each learns which writes were known at the earlier ones, and
// nothing else. That is the models' rule, provided that their order can always be one in which they are run.
// It can if only two threads take part: a fence that comes causally before one of the other thread then also
// synchronises with it. A third thread could pass on a cause without that.
#include "explorer/states/machine.hpp"

namespace fencepost::states {

bool Machine::isOrdered(const State& state, const Action& fence) const {
  return fence.order == Order::SeqCst && precision_.ordersFences && !isInterleaving() &&
         !state.hasOneThread();
}

void Machine::takePart(ThreadName thread) {
  if (!precision_.ordersFences) return;
  if (thread.code == 0) refine(&Precision::mainTakesPart);
  if (thread.code == 2) refine(&Precision::secondChildTakesPart);
  if (thread.code > 2 || (precision_.mainTakesPart && precision_.secondChildTakesPart))
    throw Unfit{"it relies on seq_cst fences among three threads"};
}

void Machine::fence(State& state, ThreadState& self) {
  if (state.hasOneThread()) return;
  if (acquires(self.action().order)) {
    refine(&Precision::acquiresByFence);
    if (!precision_.acquiresByFence) abandon();
    self.cur |= self.acq;
  }
  if (isOrdered(state, self.action())) {
    takePart(self.name());
    self.cur |= state.scView;
    for (const Message& message : state.messages) {
      if (self.cur.knows(message.token)) state.scView.add(message.token);
    }
  }
  if (releases(self.action().order)) self.rel = releasedBy(self, Order::Release);
}

}  // namespace fencepost::states
