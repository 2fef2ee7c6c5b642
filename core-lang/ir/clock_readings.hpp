// Which readings of a clock a program tests.
//
// Any time may pass before a reading. That cannot matter if the reading only reaches arithmetic that is
// thrown away, a sleep, or the limit of a timed call, since such a call may time out whatever its limit.
// Every other reading counts as tested, also one that is stored or passed on.
#pragma once

#include "core-lang/ir/function_builder.hpp"

namespace fencepost {

/// Gives `Variant::Untested` to the `Delay` before each such reading. The reduction `untested-readings` skips
/// it.
void markUntestedDelays(const Program& program, FunctionBody& body);

}  // namespace fencepost
