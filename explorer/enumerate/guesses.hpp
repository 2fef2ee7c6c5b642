// What to try for a value that a thread needs before the write that decides it exists.
#pragma once

#include "explorer/enumerate/partial_execution.hpp"
#include "explorer/footprints.hpp"

namespace fencepost {

struct Guesses {
  /// No values if there are too many.
  Terms::Choice choice;
  /// The values are only the addresses that the thread could go on with. At any other it fails.
  bool areCells = false;
};

/// The runner's action is a `Decide`.
Guesses guessesFor(const Program& program, const Footprints& footprints, const Terms& terms,
                   const PartialExecution::SymbolicThread& running);

/// The addresses that `guessesFor` offers as cells. They stay the same when the value becomes known.
std::vector<Value> cellsFor(const Program& program, const Footprints& footprints, const Terms& terms,
                            const PartialExecution::SymbolicThread& running);

}  // namespace fencepost
