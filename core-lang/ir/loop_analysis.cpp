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
                           const Table<BlockId, BlockId>& dominator)
    : program_(program),
      graph_(graph),
      dominator_(dominator),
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
  Loop loop{.finite = std::ranges::all_of(members, isModelled)};
  if (isLockAlgorithm(members)) {
    loop.finite = loop.retriesLocks = true;
    return carry(loop, carried), loop;
  }
  const bool locks = anyInstruction(members, &Instruction::isMutexAccess);
  const bool mayPoll = anyInstruction(members, [](const Instruction& in) {
    return in.order != Order::Plain || (in.opcode == Opcode::Call && !in.modelled);
  });
  RegisterSet controlRelevant = carried;
  RegisterSet retryCounters(carried.size());
  if (mayPoll && !loop.finite) {
    Dependence onReads(graph_, members, [&](const Instruction& in) {
      return callsUnknown(in) || in.opcode == Opcode::Choose ||
             (in.reads() && (in.order != Order::Plain || locks));
    });
    loop.bounded = std::ranges::any_of(
        members, [&](BlockId block) { return onReads.decides(block) && leaves(block, members); });
    if (controlRelevant_.empty()) controlRelevant_ = controlRelevantRegisters(graph_);
    // A loop that only sleeps, a fixed number of times, keeps all its registers relevant. It has no effect,
    // so without its counter each iteration would look like a spin.
    if (loop.bounded ||
        anyInstruction(members, [](const Instruction& in) { return in.isAccess() && !in.isClockAccess(); }))
      controlRelevant &= controlRelevant_[head];
    const BlockId exit = loop.bounded ? countedExit(head, members, carried, onReads) : BlockId{};
    loop.counted = static_cast<bool>(exit);
    if (exit) {
      const Table<BlockId, RegisterSet> without = controlRelevantRegisters(graph_, exit);
      const auto takesNothingRead = [&](BlockId next) {
        return members.contains(next) || !onReads.atEntryOf(next).intersects(without[next]);
      };
      if (std::ranges::all_of(graph_.blocks[exit].successors, takesNothingRead))
        retryCounters = controlRelevant - without[head];
    }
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

// `std::lock` promises only to end with all its locks. Which one it tries first next time is its own affair.
bool LoopAnalysis::isLockAlgorithm(const BlockSet& members) const {
  return anyInstruction(members, [](const Instruction& in) { return in.opcode == Opcode::Lock; }) &&
         !anyInstruction(members,
                         [&](const Instruction& in) {
                           return in.opcode == Opcode::Branch && !program_.isInLockAlgorithm(in);
                         }) &&
         anyInstruction(members,
                        [&](const Instruction& in) {
                          return in.opcode == Opcode::TryLock && program_.isInLockAlgorithm(in);
                        }) &&
         std::ranges::any_of(members, [&](BlockId block) {
           return graph_.blocks[block].successors.size() > 1 && leaves(block, members);
         });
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
