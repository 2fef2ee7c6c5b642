#include "explorer/indexing.hpp"

namespace fencepost {
namespace {

bool advances(const Instruction& in) {
  return in.opcode == Opcode::Compute && in.operation == Operator::Advance;
}

unsigned usesOf(const Instruction& in, Register pointer) {
  unsigned count = 0;
  in.forEachUse([&](Register used) { count += used == pointer ? 1U : 0U; });
  return count;
}

bool defines(const Instruction& in, Register pointer) {
  bool found = false;
  in.forEachDefinition([&](Register defined) { found = found || defined == pointer; });
  return found;
}

/// It gives up, and says no, after a short way.
bool isDeadAfterBlock(const Code& code, const Instruction& last, Register pointer) {
  constexpr std::size_t farthest = 512;
  std::set<InstructionId> seen;
  for (std::vector<InstructionId> next{last.target, last.otherwise}; !next.empty();) {
    const InstructionId id = next.back();
    next.pop_back();
    if (!id || !seen.insert(id).second) continue;
    const Instruction& in = code[id];
    if (usesOf(in, pointer) != 0 || seen.size() > farthest) return false;
    // A call that unwinds defines nothing.
    if (in.endsBlock() || !defines(in, pointer))
      next.insert(next.end(), {in.endsBlock() ? in.target : id.next(), in.otherwise});
  }
  return true;
}

/// Adds the accesses through the result of `start`. False if that has any other use, or one in another block.
bool addAccesses(const Code& code, InstructionId start, std::vector<InstructionId>& accesses) {
  for (std::vector<InstructionId> next{start}; !next.empty();) {
    InstructionId id = next.back();
    next.pop_back();
    for (const Register pointer = code[id].result;;) {
      id = id.next();
      const Instruction& in = code[id];
      if (const unsigned uses = usesOf(in, pointer); uses != 0) {
        if (uses > 1 || in.a.source != pointer || (!in.isAccess() && !advances(in))) return false;
        (in.isAccess() ? accesses : next).push_back(id);
      }
      if (in.endsBlock() && !isDeadAfterBlock(code, in, pointer)) return false;
      if (in.endsBlock() || defines(in, pointer)) break;
    }
  }
  return true;
}

}  // namespace

Indexing indexingOf(const Program& program) {
  Indexing indexing;
  for (const InstructionId id : program.code.ids()) {
    const Instruction& in = program.code[id];
    const Address base{in.a.constant};
    std::vector<InstructionId> accesses;
    if (!advances(in) || !base.isGlobal() || program.globalAt(base) == nullptr ||
        !addAccesses(program.code, id, accesses))
      continue;
    indexing.starts.insert(id);
    for (const InstructionId access : accesses) indexing.accesses.emplace(access, base.global());
  }
  return indexing;
}

}  // namespace fencepost
