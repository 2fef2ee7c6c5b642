// Who joins or detaches each thread of a C or C++ program.
//
// A pthread that is never joined nor detached counts as joined when `main` returns. Whether that is so cannot
// be known at that moment, so the main thread joins every pthread that it has not dealt with itself. If an
// execution shows that to be wrong, the thread is put in `Assumptions::joinedElsewhere`, and the search
// starts again.
#pragma once

#include "core-lang/execution/faults.hpp"

namespace fencepost {

/// Appends the threads that are joined or detached twice, and returns whether there are any.
/// May throw a `Refinement`.
bool findJoinFaults(const Program& program, const Execution& execution, const HappensBefore& hb,
                    std::vector<Fault>& faults);

/// For an execution that is stuck. Throws a `Refinement` if the main thread waits at its end for a pthread,
/// unless that is a deadlock: it has joined no thread, and has no destructor to run that might stop this one.
void releaseMainThread(const Program& program, const Execution& execution);

}  // namespace fencepost
