// The rules of Figures 6 and 11 to 13, for one thread and one location.
#pragma once

#include "operational/corrections.hpp"

namespace fencepost {

/// The thread that takes a step, and the parts of the state that any step may change.
struct Actor {
  ThreadId id;
  ThreadClocks& clocks;
  SeqCstClocks& seqCst;
  const Rules& rules;

  Epoch now() const { return clocks.clock.of(id); }
};

/// Figure 12: the places in the buffer that a load may read, newest first.
std::vector<std::size_t> readsFromSet(const AtomicLocation& location, Order order, const ThreadClocks& thread,
                                      const SeqCstClocks& seqCst, const Rules& rules);

void load(const Actor& actor, AtomicLocation& location, std::size_t element, Order order);
void store(const Actor& actor, AtomicLocation& location, Order order, Value value, StepId step);
void readModifyWrite(const Actor& actor, AtomicLocation& location, Order order, Value value, StepId step);
void fence(const Actor& actor, Order order);

}  // namespace fencepost
