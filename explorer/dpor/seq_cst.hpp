// The edges of `scr` and `psc` between two different seq_cst events, read off clocks and ranks.
// axiomatic/relations.hpp has the definitions.
#pragma once

#include "explorer/dpor/graph.hpp"

namespace fencepost::dpor {

bool inScr(const Graph& graph, const EventNode& a, const EventNode& b);
bool inPsc(const Graph& graph, const EventNode& a, const EventNode& b);

}  // namespace fencepost::dpor
