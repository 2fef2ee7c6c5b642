#pragma once

#include "axiomatic/cat/model.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost::cat {

/// True only if the model lets no read of the program take a write that its own thread makes then or later.
///
/// A pruning check only grows as events and edges are added, wherever they are. So if one fails on such a
/// read and write alone, it fails on every execution that has them.
bool barsOwnFuture(const Model& model, const Program& program);

}  // namespace fencepost::cat
