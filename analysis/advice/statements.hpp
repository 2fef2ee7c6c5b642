#pragma once

#include <vector>

#include "core-lang/ir/program.hpp"

namespace fencepost {

/// The offsets in the program's own file at which a statement can be added: before a statement of a block,
/// and before the end of a block. It goes by brackets and semicolons alone, so a parser has the last word.
std::vector<std::size_t> statementBoundaries(const Program& program);

}  // namespace fencepost
