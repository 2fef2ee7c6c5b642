#include "core-lang/ir/control_flow.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dominator_tree.hpp>

namespace fencepost {
namespace {

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS>;

Table<BlockId, BlockId> dominatorTree(const Graph& graph, std::size_t root, std::size_t blockCount) {
  const std::size_t size = num_vertices(graph);
  const std::size_t none = boost::graph_traits<Graph>::null_vertex();
  const auto index = get(boost::vertex_index, graph);
  const auto mapOf = [&](std::vector<std::size_t>& values) {
    return boost::make_iterator_property_map(values.begin(), index);
  };
  // Unreachable vertices must have a number above all others, or Boost takes them for the root.
  std::vector<std::size_t> number(size, none);
  std::vector<std::size_t> parent(size, none);
  std::vector<std::size_t> byNumber(size, none);
  std::vector<std::size_t> dominator(size, none);
  boost::lengauer_tarjan_dominator_tree(graph, root, index, mapOf(number), mapOf(parent), byNumber,
                                        mapOf(dominator));
  Table<BlockId, BlockId> tree;
  for (std::size_t i = 0; i < blockCount; ++i)
    tree.add(dominator[i] < blockCount ? BlockId(dominator[i]) : BlockId{});
  return tree;
}

bool returns(const Instruction& instruction) {
  return instruction.opcode == Opcode::Return || instruction.opcode == Opcode::Exit;
}

}  // namespace

Blocks blocksOf(const Code& code) {
  Blocks blocks;
  Table<InstructionId, BlockId> blockAt(code.size());
  InstructionId start(0);
  for (const InstructionId id : code.ids()) {
    blockAt[id] = BlockId(blocks.size());
    if (!code[id].endsBlock()) continue;
    blocks.add({.instructions = {start, id.next()}});
    start = id.next();
  }
  for (const BlockId id : blocks.ids()) {
    const Instruction& last = code[blocks[id].last()];
    for (const InstructionId target : {last.target, last.otherwise}) {
      if (!target) continue;
      blocks[id].successors.push_back(blockAt[target]);
      blocks[blockAt[target]].predecessors.push_back(id);
    }
  }
  return blocks;
}

Table<BlockId, BlockId> dominators(const Blocks& blocks) {
  Graph graph(blocks.size());
  for (const BlockId id : blocks.ids()) {
    for (const BlockId successor : blocks[id].successors) add_edge(id.get(), successor.get(), graph);
  }
  return dominatorTree(graph, 0, blocks.size());
}

Table<BlockId, BlockId> postDominators(const Code& code, const Blocks& blocks) {
  Graph reversed(blocks.size() + 1);
  for (const BlockId id : blocks.ids()) {
    for (const BlockId successor : blocks[id].successors) add_edge(successor.get(), id.get(), reversed);
    if (returns(code[blocks[id].last()])) add_edge(blocks.size(), id.get(), reversed);
  }
  return dominatorTree(reversed, blocks.size(), blocks.size());
}

Table<BlockId, RegisterSet> liveRegisters(const FunctionBody& body, const Blocks& blocks) {
  Table<BlockId, RegisterSet> liveIn(blocks.size(), RegisterSet(body.registers));
  RegisterSet live(body.registers);
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t number = blocks.size(); number-- > 0;) {
      const Block& block = blocks[BlockId(number)];
      live.reset();
      for (const BlockId successor : block.successors) live |= liveIn[successor];
      if (returns(body.code[block.last()])) {
        for (const Register observed : body.observed) live.set(observed.get());
      }
      for (std::size_t i = block.instructions.last.get(); i-- > block.instructions.first.get();) {
        body.code[InstructionId(i)].forEachDefinition([&](Register defined) { live.reset(defined.get()); });
        body.code[InstructionId(i)].forEachUse([&](Register used) { live.set(used.get()); });
      }
      changed = changed || live != liveIn[BlockId(number)];
      liveIn[BlockId(number)] = live;
    }
  }
  return liveIn;
}

void listLiveRegistersAt(Opcode opcode, FunctionBody& body) {
  if (std::ranges::count(body.code, opcode, &Instruction::opcode) == 0) return;
  const Blocks blocks = blocksOf(body.code);
  const Table<BlockId, RegisterSet> atEntry = liveRegisters(body, blocks);
  for (const Block& block : blocks) {
    RegisterSet live(body.registers);
    for (const BlockId successor : block.successors) live |= atEntry[successor];
    for (std::size_t i = block.instructions.last.get(); i-- > block.instructions.first.get();) {
      Instruction& in = body.code[InstructionId(i)];
      in.forEachDefinition([&](Register defined) { live.reset(defined.get()); });
      in.forEachUse([&](Register used) { live.set(used.get()); });
      if (in.opcode != opcode) continue;
      for (std::size_t each = live.find_first(); each != RegisterSet::npos; each = live.find_next(each))
        in.arguments.push_back(Operand::of(Register(each)));
    }
  }
}

}  // namespace fencepost
