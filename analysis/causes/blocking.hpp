// The causes of a deadlock. Each of these leaves the diagnosis as it is unless its own fits.
#pragma once

#include "analysis/causes/diagnosis.hpp"

namespace fencepost {

/// Why a thread that sleeps on a condition variable or a futex is never woken.
void explainEndlessSleep(const Program& program, Diagnosis& diagnosis);

/// The same for a thread in the `wait` of an atomic.
void explainEndlessAtomicWait(const Program& program, Diagnosis& diagnosis);

/// A mutex whose holder has ended, or sleeps.
void explainStuckHolder(const Program& program, Diagnosis& diagnosis);

/// A cycle of threads, each of which waits for a mutex that the next holds, or for its end.
void explainWaitCycle(const Program& program, Diagnosis& diagnosis);

}  // namespace fencepost
