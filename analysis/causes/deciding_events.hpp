// The events that lead to an error: a short backward slice of its execution.
#pragma once

#include "analysis/causes/diagnosis.hpp"

namespace fencepost {

/// Is it a read whose value the user's code gets, and no part of a lock?
bool isUsersRead(const Program& program, const Event& event);

/// Does the value that `load` reads decide the branch or the return at the end of its block?
bool isTested(const Program& program, InstructionId load);

/// The `Diagnosis::root` of the races on a variable that no order repairs.
std::string racesOn(const Program& program, const Execution& execution, LocationId location);

/// That root, if the failing line reads the variable plainly and misses a write. Otherwise nothing.
std::string staleVariable(const Program& program, AnnotatedExecution& annotated);

/// The first write after the one that `read` sees that another thread makes, unless that comes from the read
/// and is not overwritten by the reader.
EventId writeMissedBy(const Execution& execution, EventId read);

/// The last few events before each site of the error, and the locks that its threads wait for.
void addRecentEvents(const Program& program, AnnotatedExecution& annotated);

/// The reads that decided the error, with the writes that they saw or missed. It follows those writes to the
/// reads before them, `depth` times.
void addDecidingEvents(const Program& program, AnnotatedExecution& annotated, unsigned depth = 3);

/// If the slice has a load and then a store of one variable, with another thread's write between them.
void explainLostUpdate(const Program& program, Diagnosis& diagnosis);

}  // namespace fencepost
