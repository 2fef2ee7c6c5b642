// Computed addresses within static objects, as in `a[i]`, that the code only accesses and passes nowhere.
#pragma once

#include <map>

#include "core-lang/ir/program.hpp"

namespace fencepost {

struct Indexing {
  /// The instructions that compute them from the object's address, which does not escape by that.
  std::set<InstructionId> starts;
  std::map<InstructionId, GlobalId> accesses;
};

Indexing indexingOf(const Program& program);

}  // namespace fencepost
