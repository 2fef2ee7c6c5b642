#include "explorer/states/live_registers.hpp"

#include <algorithm>

namespace fencepost::states {

const LiveRegisters::Analysis& LiveRegisters::analysisOf(const Function& function) {
  const auto [entry, isNew] = analyses_.try_emplace(function.body.first);
  Analysis& analysis = entry->second;
  if (!isNew) return analysis;
  FunctionBody body{.registers = function.registers};
  analysis.arrays.resize(function.registers);
  for (const InstructionId id : function.body) {
    Instruction& in = body.code[body.code.add(program_.code[id])];
    for (InstructionId* target : {&in.target, &in.otherwise}) {
      if (*target) *target = InstructionId(target->get() - function.body.first.get());
    }
    if (in.isPrivateAccess()) analysis.arrays.set(in.second.get(), (in.detail + 7) / 8, true);
  }
  analysis.blocks = blocksOf(body.code);
  analysis.live = liveRegisters(body, analysis.blocks);
  return analysis;
}

const LiveRegisters::Around& LiveRegisters::around(InstructionId instruction) {
  const auto [entry, isNew] = known_.try_emplace(instruction);
  if (!isNew) return entry->second;
  const Function& function = *std::ranges::find_if(program_.functions, [&](const Function& each) {
    return each.body.first <= instruction && instruction < each.body.last;
  });
  const Analysis& analysis = analysisOf(function);
  const std::uint32_t start = function.body.first.get();
  const Block& block =
      *std::ranges::lower_bound(analysis.blocks, InstructionId(instruction.get() - start), {}, &Block::last);
  RegisterSet live(function.registers);
  for (const BlockId successor : block.successors) live |= analysis.live[successor];
  for (std::uint32_t i = start + block.instructions.last.get(); i-- > instruction.get();) {
    if (i == instruction.get()) entry->second.after = live | analysis.arrays;
    program_.code[InstructionId(i)].forEachDefinition([&](Register defined) { live.reset(defined.get()); });
    program_.code[InstructionId(i)].forEachUse([&](Register used) { live.set(used.get()); });
  }
  entry->second.before = live | analysis.arrays;
  return entry->second;
}

}  // namespace fencepost::states
