// The parts of programs and executions in the user's own terms.
#pragma once

#include <string>

#include "core-lang/display/object_names.hpp"
#include "core-lang/execution/faults.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// `P1` in a litmus test, otherwise `T1`. The main thread is `T0`.
std::string threadName(const Program& program, ThreadId thread);

/// A number, `&x` or `T1`, as the label of an event has it.
std::string valueText(const Program& program, const Execution& execution, Value value);

/// A number, or the name of the location that it points to.
std::string observedValue(const Program& program, const Observable& observable, Value value);

/// `[x]` for a cell and `1:r0` for a register, as herd writes them.
std::string herdName(const std::string& name);

/// `1:r0=1; [x]=2;`
std::string stateText(const Program& program, const FinalState& state);

/// `exists (1:r0=1 /\ [x]=2)`
std::string conditionText(const Program& program);

/// `data race on x`
std::string faultText(const Program& program, const Execution& execution, const Fault& fault);

/// `W_rel x=1`, `RMW_ra x=1/2`, `F_sc`, `lock m`, `join T1`. The execution must be canonical.
std::string eventText(const Program& program, const Execution& execution, EventId id);

}  // namespace fencepost
