// Basic blocks, dominators and live registers of one function.
#pragma once

#include <vector>

#include <boost/dynamic_bitset.hpp>

#include "core-lang/ir/function_builder.hpp"

namespace fencepost {

using BlockId = Index<struct BlockTag>;
using RegisterSet = boost::dynamic_bitset<>;

struct Block {
  IndexRange<InstructionId> instructions;
  std::vector<BlockId> successors;
  std::vector<BlockId> predecessors;

  InstructionId last() const { return InstructionId(instructions.last.get() - 1); }
};

/// Block 0 is the entry.
using Blocks = Table<BlockId, Block>;

Blocks blocksOf(const Code& code);

/// Each block's immediate dominator. The entry and unreachable blocks have none.
Table<BlockId, BlockId> dominators(const Blocks& blocks);

/// Each block's immediate post-dominator on the paths that return: where its branches meet again.
Table<BlockId, BlockId> postDominators(const Code& code, const Blocks& blocks);

/// The registers that are live at the start of each block.
Table<BlockId, RegisterSet> liveRegisters(const FunctionBody& body, const Blocks& blocks);

/// Makes the registers that are live at each instruction with `opcode` its `arguments`.
void listLiveRegistersAt(Opcode opcode, FunctionBody& body);

}  // namespace fencepost
