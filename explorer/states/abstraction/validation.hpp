// Turns the deeds that lead to a suspicion into an execution, and has the model judge that.
#pragma once

#include "explorer/result_collector.hpp"
#include "explorer/states/machine.hpp"

namespace fencepost::states {

/// True if the suspicion holds. Its errors then go to `collector`. If not, `refinement` gets what may have
/// caused it. `machine` keeps the deeds that `state` refers to. May throw `InputError` or a `Refinement`.
bool validate(const Program& program, Model model, Machine& machine,
              const AbstractCounterexample& counterexample, State state, ResultCollector& collector,
              Precision& refinement);

}  // namespace fencepost::states
