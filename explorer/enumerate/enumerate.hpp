// The `enumerate` engine: every choice of `rf` and `mo`, judged by axiomatic/.
//
// A read takes its value from a write that exists, or is put off until a later one appears. When every
// thread is waiting like that, `sb ∪ rf` must have a cycle: one read then goes ahead with a symbol for its
// value, unless load_buffering.hpp rules the cycle out, and branches on the symbol are taken both ways and
// checked once it is known. Every step is determined by the execution that is being built, so each is found
// once.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

Result enumerate(const Program& program, const SearchOptions& options, Scope scope);

}  // namespace fencepost
