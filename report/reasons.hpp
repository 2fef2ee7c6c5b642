// What a model says of an execution, in sentences about its own relations.
#pragma once

#include "report/report.hpp"

namespace fencepost {

/// The cycle of `annotated`, which must have a violation.
CycleRow cycleOf(const Program& program, const AnnotatedExecution& annotated);

/// What follows an event in a step of `relation`, as in `synchronises with`.
std::string_view verbFor(std::string_view relation);

/// For each read of another thread's write: whether it synchronises, and through what.
std::vector<std::string> synchronisationsOf(const Program& program, const AnnotatedExecution& annotated,
                                            Model model);

/// If the error of `annotated` is a race under `model`, and another model's release sequences order its two
/// accesses: why. Otherwise nothing.
std::string releaseSequenceNote(const Program& program, const AnnotatedExecution& annotated, Model model);

}  // namespace fencepost
