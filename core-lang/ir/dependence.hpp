// Which registers and branches of a function depend on something, through data or through control.
#pragma once

#include <functional>
#include <map>
#include <set>

#include "core-lang/ir/control_flow.hpp"

namespace fencepost {

using BlockSet = std::set<BlockId>;

/// A function with what is known of its control flow.
struct FlowGraph {
  explicit FlowGraph(const FunctionBody& function)
      : body(function), blocks(blocksOf(function.code)), meeting(postDominators(function.code, blocks)) {}

  const FunctionBody& body;
  Blocks blocks;
  Table<BlockId, BlockId> meeting;

  /// The blocks that can be reached from `starts` along `edges` without entering `barrier`.
  BlockSet reachable(std::vector<BlockId> starts, std::vector<BlockId> Block::*edges, BlockId barrier) const;
  RegisterSet assignedIn(const BlockSet& region) const;
};

class Dependence {
 public:
  using IsSource = std::function<bool(const Instruction&)>;

  /// Follows, inside `region` alone, the results of the instructions that are sources, and the registers
  /// `seeds` from the block `start` on. Nothing passes through an instruction that `isBarrier`.
  Dependence(const FlowGraph& graph, const BlockSet& region, IsSource isSource, BlockId start = {},
             const RegisterSet& seeds = {}, IsSource isBarrier = {});

  /// Does the direction of the block's branch depend on them?
  bool decides(BlockId block) const { return dependent_.contains(block); }
  /// The instructions with an operand that does, and their blocks.
  const std::map<InstructionId, BlockId>& uses() const { return uses_; }
  /// The registers that do when `block` is entered from the region.
  const RegisterSet& atEntryOf(BlockId block) {
    return entry_.try_emplace(block, graph_.body.registers).first->second;
  }

 private:
  void flowThrough(BlockId block);
  void markDependent(BlockId block);
  void merge(BlockId block, const RegisterSet& tainted);

  const FlowGraph& graph_;
  const BlockSet& region_;
  IsSource isSource_;
  IsSource isBarrier_;
  std::map<InstructionId, BlockId> uses_;
  std::map<BlockId, RegisterSet> entry_;
  BlockSet dependent_;
  bool changed_ = false;
};

/// Does it matter only through its result? How far the clock moves matters to nobody who does not read it.
bool isPure(const Instruction& in);

/// The registers that, at the start of each block, can still change which events the thread makes, whether it
/// fails or ends, or what it returns. `mayNotEnd` has the heads of the loops that are not known to end. The
/// condition of the branch that ends `excepted` is taken not to matter.
Table<BlockId, RegisterSet> controlRelevantRegisters(const FlowGraph& graph, const BlockSet& mayNotEnd,
                                                     BlockId excepted = {});

}  // namespace fencepost
