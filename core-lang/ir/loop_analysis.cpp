#include "core-lang/ir/loop_analysis.hpp"

#include <algorithm>

namespace fencepost {
namespace {

/// Appends `registers` to what the loop carries, and gives their number.
std::uint32_t carry(Loop& loop, const RegisterSet& registers) {
  for (std::size_t i = registers.find_first(); i != RegisterSet::npos; i = registers.find_next(i))
    loop.carried.emplace_back(i);
  return static_cast<std::uint32_t>(registers.count());
}

bool callsUnknown(const Instruction& in) { return in.opcode == Opcode::Call && (!in.modelled || in.result); }

}  // namespace

LoopAnalysis::LoopAnalysis(const Program& program, const FlowGraph& graph,
                           const Table<BlockId, BlockId>& dominator, BlockSet mayNotEnd)
    : program_(program),
      graph_(graph),
      dominator_(dominator),
      mayNotEnd_(std::move(mayNotEnd)),
      live_(liveRegisters(graph.body, graph.blocks)) {}

Loop LoopAnalysis::describe(BlockId head, const BlockSet& members) {
  const RegisterSet carried = graph_.assignedIn(members) & live_[head];
  return program_.usesLibraries() ? describeInSource(head, members, carried)
                                  : describeInTest(members, carried);
}

Loop LoopAnalysis::describeInTest(const BlockSet& members, const RegisterSet& carried) {
  if (!onAnyRead_) {
    for (const BlockId block : graph_.blocks.ids()) everything_.insert(everything_.end(), block);
    onAnyRead_.emplace(graph_, everything_, [](const Instruction& in) { return in.reads(); });
  }
  Loop loop{.bounded = std::ranges::any_of(members, [&](BlockId block) {
              return onAnyRead_->decides(block) && leaves(block, members);
            })};
  loop.controlRelevant = carry(loop, carried);
  return loop;
}

// Only what a loop reads itself can keep it going. A source keeps bounds such as a vector's size in memory,
// so a plain read counts only in a loop that takes a mutex.
Loop LoopAnalysis::describeInSource(BlockId head, const BlockSet& members, const RegisterSet& carried) {
  const auto isModelled = [&](BlockId block) {
    return graph_.body.code[graph_.blocks[block].last()].modelled;
  };
  const auto isUsers = [&](BlockId block) { return graph_.body.code[graph_.blocks[block].last()].isUsers(); };
  Loop loop{.finite = std::ranges::all_of(members, isModelled),
            .isUsers = std::ranges::any_of(members, isUsers)};
  const bool locks = anyInstruction(members, &Instruction::isMutexAccess);
  const bool mayPoll = anyInstruction(members, [](const Instruction& in) {
    return in.order != Order::Plain || (in.opcode == Opcode::Call && !in.modelled);
  });
  RegisterSet controlRelevant = carried;
  RegisterSet retryCounters(carried.size());
  if (mayPoll && !loop.finite) {
    Dependence onReads(graph_, members, [&](const Instruction& in) {
      return callsUnknown(in) || in.opcode == Opcode::Choose ||
             (in.opcode == Opcode::Delay && in.variant != Variant::Untested) ||
             (in.reads() && (in.order != Order::Plain || locks));
    });
    loop.bounded = std::ranges::any_of(
        members, [&](BlockId block) { return onReads.decides(block) && leaves(block, members); });
    if (controlRelevant_.empty()) controlRelevant_ = controlRelevantRegisters(graph_, mayNotEnd_);
    // A loop that only sleeps, a fixed number of times, keeps all its registers relevant. It has no effect,
    // so without its counter each iteration would look like a spin.
    if (loop.bounded ||
        anyInstruction(members, [](const Instruction& in) { return in.isAccess() && !in.isClockAccess(); }))
      controlRelevant &= controlRelevant_[head];
    const BlockId exit = loop.bounded ? countedExit(head, members, carried, onReads) : BlockId{};
    loop.counted = static_cast<bool>(exit);
    if (exit) retryCounters = retryCountersOf(head, members, exit, controlRelevant);
  }
  loop.controlRelevant = carry(loop, controlRelevant - retryCounters);
  loop.retryCounters = carry(loop, retryCounters);
  carry(loop, carried - controlRelevant);
  return loop;
}

bool LoopAnalysis::anyInstruction(const BlockSet& members, const Dependence::IsSource& test) const {
  for (const BlockId block : members) {
    for (const InstructionId id : graph_.blocks[block].instructions) {
      if (test(graph_.body.code[id])) return true;
    }
  }
  return false;
}

/// Those of `relevant` that matter only to the branch that ends `exit`, and only until the loop is left in
/// another way.
RegisterSet LoopAnalysis::retryCountersOf(BlockId head, const BlockSet& members, BlockId exit,
                                          const RegisterSet& relevant) const {
  const Table<BlockId, RegisterSet> without = controlRelevantRegisters(graph_, mayNotEnd_, exit);
  RegisterSet counters = relevant - without[head];
  Dependence onCounters(
      graph_, members, [](const Instruction& /*in*/) { return false; }, head, counters);
  for (const BlockId block : members) {
    for (const BlockId next : graph_.blocks[block].successors) {
      if (block != exit && !members.contains(next) &&
          onCounters.atEntryOf(next).intersects(controlRelevant_[next]))
        return RegisterSet(relevant.size());
    }
  }
  return counters;
}

bool LoopAnalysis::leaves(BlockId block, const BlockSet& members) const {
  return !members.contains(graph_.meeting[block]);
}

bool LoopAnalysis::runsInEachIteration(BlockId block, BlockId head, const BlockSet& members) const {
  return std::ranges::all_of(graph_.blocks[head].predecessors, [&](BlockId last) {
    if (!members.contains(last)) return true;
    while (last != block && last != head) last = dominator_[last];
    return last == block;
  });
}

/// A block whose branch leaves the loop when the loop's own registers say so, whatever it has read.
BlockId LoopAnalysis::countedExit(BlockId head, const BlockSet& members, const RegisterSet& carried,
                                  const Dependence& onReads) const {
  const Dependence onCounters(
      graph_, members, [](const Instruction& /*in*/) { return false; }, head, carried);
  const auto found = std::ranges::find_if(members, [&](BlockId block) {
    const auto isInside = [&](BlockId next) { return members.contains(next); };
    return onCounters.decides(block) && !onReads.decides(block) &&
           !std::ranges::all_of(graph_.blocks[block].successors, isInside) &&
           runsInEachIteration(block, head, members);
  });
  return found == members.end() ? BlockId{} : *found;
}

}  // namespace fencepost
