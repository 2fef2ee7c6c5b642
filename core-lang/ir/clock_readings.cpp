#include "core-lang/ir/clock_readings.hpp"

#include "base/invariant.hpp"
#include "core-lang/ir/dependence.hpp"

namespace fencepost {
namespace {

/// [thread.req.timing] gives every timed call of the C++ library such a name.
bool isInTimedCall(const Program& program, const Instruction& in) {
  return in.call &&
         (program.labels[in.call].ends_with("_for") || program.labels[in.call].ends_with("_until"));
}

/// Is it a library's own use of a time, for which the model of a time-out stands? A test for zero is not:
/// that is how it takes the result of the user's predicate.
bool isLibrarysUse(const Program& program, const Instruction& in) {
  const bool equates = in.operation == Operator::Equal || in.operation == Operator::NotEqual;
  const bool compares = in.opcode == Opcode::Compute &&
                        (in.operation == Operator::Less || in.operation == Operator::LessEqual ||
                         (equates && in.b != Operand::of(Value{0})));
  if (in.modelled && !isInTimedCall(program, in)) return compares || in.variant == Variant::NoDependency;
  // In a function of the library that was not inlined, only the result can reach the user.
  return (isInTimedCall(program, in) || in.position.line == 0) &&
         (compares || in.opcode == Opcode::Store || in.opcode == Opcode::Call || in.opcode == Opcode::Check);
}

bool choosesEffects(const FlowGraph& graph, BlockId block) {
  const BlockId meeting = graph.meeting[block];
  for (const BlockId arm : graph.reachable(graph.blocks[block].successors, &Block::successors, meeting)) {
    for (const InstructionId id : graph.blocks[arm].instructions) {
      if (!isPure(graph.body.code[id])) return true;
    }
  }
  return !meeting;
}

bool isTested(const Program& program, const FlowGraph& graph, const Instruction& reading) {
  BlockSet everything;
  for (const BlockId block : graph.blocks.ids()) everything.insert(everything.end(), block);
  const Dependence onReading(
      graph, everything, [&](const Instruction& in) { return &in == &reading; }, {}, {},
      [&](const Instruction& in) { return isLibrarysUse(program, in); });
  return std::ranges::any_of(onReading.uses(), [&](const auto& use) {
    const Instruction& in = graph.body.code[use.first];
    if (in.opcode == Opcode::Branch) return choosesEffects(graph, use.second);
    return !isPure(in) && !in.isPrivateAccess();
  });
}

}  // namespace

void markUntestedDelays(const Program& program, FunctionBody& body) {
  std::optional<FlowGraph> graph;
  for (auto delay = body.code.begin(); delay != body.code.end(); ++delay) {
    if (delay->opcode != Opcode::Delay) continue;
    const auto reading = std::find_if(delay, body.code.end(), [](const Instruction& in) {
      return in.opcode == Opcode::Load && in.isClockAccess();
    });
    FENCEPOST_ASSERT(reading != body.code.end());
    if (!graph) graph.emplace(body);
    if (!isTested(program, *graph, *reading)) delay->variant = Variant::Untested;
  }
}

}  // namespace fencepost
