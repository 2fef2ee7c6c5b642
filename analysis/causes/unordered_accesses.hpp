// The causes of races and of uses of dead objects that no memory order repairs.
#pragma once

#include "analysis/causes/diagnosis.hpp"

namespace fencepost {

/// If the error is a use of an object whose life another thread ends. It needs the diagnosis's `stacks`.
void explainEarlyEnd(const Program& program, Diagnosis& diagnosis);

/// Says what, if anything, leads from one access of the race to the other, and why that orders nothing.
void explainRace(const Program& program, Diagnosis& diagnosis);

}  // namespace fencepost
