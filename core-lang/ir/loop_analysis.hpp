// Works out from a function's code what kind each of its loops is.
#pragma once

#include "core-lang/ir/dependence.hpp"

namespace fencepost {

class LoopAnalysis {
 public:
  /// `mayNotEnd` has the heads of the loops that have no counted exit.
  LoopAnalysis(const Program& program, const FlowGraph& graph, const Table<BlockId, BlockId>& dominator,
               BlockSet mayNotEnd);

  /// All but `Loop::nesting`.
  Loop describe(BlockId head, const BlockSet& members);

 private:
  Loop describeInTest(const BlockSet& members, const RegisterSet& carried);
  Loop describeInSource(BlockId head, const BlockSet& members, const RegisterSet& carried);
  bool anyInstruction(const BlockSet& members, const Dependence::IsSource& test) const;
  RegisterSet retryCountersOf(BlockId head, const BlockSet& members, BlockId exit,
                              const RegisterSet& relevant) const;
  bool runsInEachIteration(BlockId block, BlockId head, const BlockSet& members) const;
  bool leaves(BlockId block, const BlockSet& members) const;
  BlockId countedExit(BlockId head, const BlockSet& members, const RegisterSet& carried,
                      const Dependence& onReads) const;

  const Program& program_;
  const FlowGraph& graph_;
  const Table<BlockId, BlockId>& dominator_;
  BlockSet mayNotEnd_;
  Table<BlockId, RegisterSet> live_;
  BlockSet everything_;
  // Each is made when a loop first needs it.
  std::optional<Dependence> onAnyRead_;
  Table<BlockId, RegisterSet> controlRelevant_;
};

}  // namespace fencepost
