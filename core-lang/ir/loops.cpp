#include "core-lang/ir/loops.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "base/invariant.hpp"
#include "core-lang/ir/loop_analysis.hpp"

namespace fencepost {
namespace {

/// The blocks of each loop, by its head.
std::map<BlockId, BlockSet> naturalLoops(const FlowGraph& graph, const Table<BlockId, BlockId>& dominator) {
  const Blocks& blocks = graph.blocks;
  Table<BlockId, std::vector<BlockId>> children(blocks.size());
  for (const BlockId id : blocks.ids()) {
    if (dominator[id]) children[dominator[id]].push_back(id);
  }
  // Walk the dominator tree. An edge to a block on the current path is a back edge.
  std::map<BlockId, BlockSet> loops;
  Table<BlockId, bool> onPath(blocks.size());
  for (std::vector<BlockId> stack{BlockId(0)}; !stack.empty();) {
    const BlockId block = stack.back();
    onPath[block] = !onPath[block];
    if (!onPath[block]) {
      stack.pop_back();
      continue;
    }
    for (const BlockId head : blocks[block].successors) {
      if (!onPath[head]) continue;
      loops[head].merge(graph.reachable({block}, &Block::predecessors, head));
      loops[head].insert(head);
    }
    stack.insert(stack.end(), children[block].begin(), children[block].end());
  }
  return loops;
}

void routeEdges(FunctionBody& body, const Blocks& blocks, BlockId head, const BlockSet& members,
                LoopId loop) {
  const InstructionId start = blocks[head].instructions.first;
  for (const BlockId from : blocks[head].predecessors) {
    const InstructionId detour =
        body.code.add({.opcode = members.contains(from) ? Opcode::RepeatLoop : Opcode::EnterLoop,
                       .target = start,
                       .detail = loop.get(),
                       .position = body.code[blocks[from].last()].position});
    Instruction& edge = body.code[blocks[from].last()];
    if (edge.target == start) edge.target = detour;
    if (edge.otherwise == start) edge.otherwise = detour;
  }
}

bool jumpsBack(const Code& code) {
  for (const InstructionId id : code.ids()) {
    if (std::min(code[id].target, code[id].otherwise) <= id) return true;
  }
  return false;
}

}  // namespace

void instrumentLoops(Program& program, FunctionBody& body) {
  if (!jumpsBack(body.code)) return;
  const FlowGraph graph(body);
  const Table<BlockId, BlockId> dominator = dominators(graph.blocks);
  const std::map<BlockId, BlockSet> loops = naturalLoops(graph, dominator);
  if (loops.size() > limits::loopsPerFunction) {
    throw InputError(program.diagnose(
        body.code.front().position,
        fmt::format("this thread has more than the limit of {} loops", limits::loopsPerFunction)));
  }
  Table<BlockId, std::uint32_t> enclosing(graph.blocks.size());
  for (const auto& [head, members] : loops) {
    for (const BlockId member : members) ++enclosing[member];
  }
  BlockSet mayNotEnd;
  for (const auto& [head, members] : loops) {
    const std::uint32_t depth = enclosing[head];
    if (std::ranges::none_of(members, [&](BlockId block) {
          return enclosing[block] == depth &&
                 body.code[graph.blocks[block].last()].variant == Variant::CountedExit;
        }))
      mayNotEnd.insert(head);
  }
  LoopAnalysis analysis(program, graph, dominator, std::move(mayNotEnd));
  LoopId id(program.loops.size());
  for (const auto& [head, members] : loops) {
    program.loops.push_back(analysis.describe(head, members));
    program.loops.back().nesting = enclosing[head] - 1;
  }
  for (const auto& [head, members] : loops) {
    // So every way into a loop passes an `EnterLoop`.
    FENCEPOST_ASSERT(head != BlockId(0));
    routeEdges(body, graph.blocks, head, members, std::exchange(id, id.next()));
  }
}

}  // namespace fencepost
