#include "core-lang/ir/dependence.hpp"

#include <algorithm>

namespace fencepost {
namespace {

/// Does the branch that ends `block` choose whether a block that `matters` runs?
bool controlsAny(const FlowGraph& graph, BlockId block, const Table<BlockId, bool>& matters) {
  for (BlockId next : graph.blocks[block].successors) {
    for (; next != graph.meeting[block]; next = graph.meeting[next]) {
      if (!next || matters[next]) return true;
    }
  }
  return !graph.meeting[block];
}

}  // namespace

bool isPure(const Instruction& in) {
  return in.opcode == Opcode::Compute || in.opcode == Opcode::Select || in.opcode == Opcode::Jump ||
         in.opcode == Opcode::Branch || in.opcode == Opcode::NoteCaveat || in.variant == Variant::Untested ||
         (in.isClockAccess() && in.opcode == Opcode::Update);
}

BlockSet FlowGraph::reachable(std::vector<BlockId> starts, std::vector<BlockId> Block::*edges,
                              BlockId barrier) const {
  BlockSet seen;
  while (!starts.empty()) {
    const BlockId block = starts.back();
    starts.pop_back();
    if (block == barrier || !seen.insert(block).second) continue;
    starts.insert(starts.end(), (blocks[block].*edges).begin(), (blocks[block].*edges).end());
  }
  return seen;
}

RegisterSet FlowGraph::assignedIn(const BlockSet& region) const {
  RegisterSet assigned(body.registers);
  for (const BlockId block : region) {
    for (const InstructionId id : blocks[block].instructions)
      body.code[id].forEachDefinition([&](Register defined) { assigned.set(defined.get()); });
  }
  return assigned;
}

Dependence::Dependence(const FlowGraph& graph, const BlockSet& region, IsSource isSource, BlockId start,
                       const RegisterSet& seeds, IsSource isBarrier)
    : graph_(graph), region_(region), isSource_(std::move(isSource)), isBarrier_(std::move(isBarrier)) {
  if (start) merge(start, seeds);
  for (changed_ = true; changed_;) {
    changed_ = false;
    for (const BlockId block : region) flowThrough(block);
  }
}

void Dependence::flowThrough(BlockId block) {
  RegisterSet tainted = atEntryOf(block);
  for (const InstructionId id : graph_.blocks[block].instructions) {
    const Instruction& in = graph_.body.code[id];
    bool uses = false;
    in.forEachUse([&](Register used) { uses = uses || tainted[used.get()]; });
    const bool depends = (uses || isSource_(in)) && !(isBarrier_ && isBarrier_(in));
    if (uses && depends) uses_.emplace(id, block);
    in.forEachDefinition([&](Register defined) { tainted[defined.get()] = depends; });
    if (in.opcode == Opcode::StorePrivate && depends) tainted.set(in.second.get());
    if (in.opcode == Opcode::LoadPrivate && tainted[in.second.get()]) tainted.set(in.result.get());
    if (in.opcode == Opcode::Branch && depends && !decides(block)) markDependent(block);
  }
  for (const BlockId successor : graph_.blocks[block].successors) merge(successor, tainted);
}

// Where the arms of a dependent branch meet, all that they assign depends on it.
void Dependence::markDependent(BlockId block) {
  dependent_.insert(block);
  const BlockId meeting = graph_.meeting[block];
  if (region_.contains(meeting))
    merge(meeting,
          graph_.assignedIn(graph_.reachable(graph_.blocks[block].successors, &Block::successors, meeting)));
}

void Dependence::merge(BlockId block, const RegisterSet& tainted) {
  RegisterSet& known = entry_.try_emplace(block, graph_.body.registers).first->second;
  changed_ = changed_ || !tainted.is_subset_of(known);
  known |= tainted;
}

Table<BlockId, RegisterSet> controlRelevantRegisters(const FlowGraph& graph, const BlockSet& mayNotEnd,
                                                     BlockId excepted) {
  const Blocks& blocks = graph.blocks;
  Table<BlockId, RegisterSet> controlRelevant(blocks.size(), RegisterSet(graph.body.registers));
  Table<BlockId, bool> matters(blocks.size());
  for (const BlockId head : mayNotEnd) matters[head] = true;
  RegisterSet live(graph.body.registers);
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t number = blocks.size(); number-- > 0;) {
      const BlockId block(number);
      const bool mattered = matters[block];
      live.reset();
      for (const BlockId successor : blocks[block].successors) live |= controlRelevant[successor];
      for (std::size_t i = blocks[block].instructions.last.get();
           i-- > blocks[block].instructions.first.get();) {
        const Instruction& in = graph.body.code[InstructionId(i)];
        bool needed = in.opcode == Opcode::Branch ? controlsAny(graph, block, matters) : !isPure(in);
        in.forEachDefinition(
            [&](Register defined) { needed = live.test_set(defined.get(), false) || needed; });
        if (!needed) continue;
        matters[block] = true;
        if (in.opcode != Opcode::Branch || block != excepted)
          in.forEachUse([&](Register used) { live.set(used.get()); });
      }
      changed = changed || live != controlRelevant[block] || matters[block] != mattered;
      controlRelevant[block] = live;
    }
  }
  return controlRelevant;
}

}  // namespace fencepost
