#include "explorer/footprints.hpp"

#include "explorer/data_flow.hpp"
#include "explorer/indexing.hpp"

namespace fencepost {

Footprints::Future& Footprints::Future::operator|=(const Future& other) {
  *this = {reads | other.reads, writes | other.writes, forks || other.forks, joins || other.joins};
  return *this;
}

void Footprints::assignBits(const Program& program) {
  const Indexing indexing = indexingOf(program);
  const Table<GlobalId, bool> escaped = program.escapedGlobals(indexing.starts);
  std::size_t used = 1;
  const auto nextBit = [&] { return used < LocationSet{}.size() ? used++ : 0; };
  for (const auto& [access, array] : indexing.accesses) {
    if (escaped[array]) continue;
    if (!arrayBits_.contains(array)) arrayBits_[array] = nextBit();
    shared_.set(indexedBits_[access] = arrayBits_[array]);
  }
  std::map<Address, unsigned> widths;
  for (const Instruction& in : program.code) {
    const Address address{in.a.constant};
    if (!in.isAccess() || !address.isGlobal() || program.globalAt(address) == nullptr ||
        escaped[address.global()] || arrayBits_.contains(address.global()))
      continue;
    widths[address] = std::max(widths[address], program.addressesBytes() ? in.type.bits / 8U : 1U);
  }
  // Accesses that overlap share bit 0, since their parts are locations of their own.
  Address end;
  for (auto access = widths.begin(); access != widths.end(); ++access) {
    const auto next = std::next(access);
    const bool alone =
        end <= access->first && (next == widths.end() || access->first + access->second <= next->first);
    if (alone) bits_.emplace(access->first, nextBit());
    end = std::max(end, access->first + access->second);
  }
}

Footprints::Footprints(const Program& program, const Assumptions& assumptions)
    : code_(&program.code), reuses_(!assumptions.reuses.empty()) {
  assignBits(program);
  afterCalls_.resize(program.code.size());
  solveBackwards(program.code, futures_, [&](const Instruction& in, Future& future) {
    if (in.opcode == Opcode::Call) afterCalls_[idOf(in)] = future;
    if (in.opcode == Opcode::Call || in.opcode == Opcode::Fork)
      forEachCallee(program, in, [&](InstructionId entry) { future |= futures_[entry]; });
    if (readsMemory(in)) future.reads.set(bitOf(in));
    if (writesMemory(in)) future.writes.set(bitOf(in));
    future.forks = future.forks || in.opcode == Opcode::Fork;
    future.joins = future.joins || in.opcode == Opcode::Join || in.opcode == Opcode::JoinUnjoined;
    return false;
  });
}

std::size_t Footprints::bitOf(Address address) const {
  if (const auto found = bits_.find(address); found != bits_.end()) return found->second;
  const auto array = address.isGlobal() ? arrayBits_.find(address.global()) : arrayBits_.end();
  return array == arrayBits_.end() ? 0 : array->second;
}

std::size_t Footprints::bitOf(const Instruction& access) const {
  if (!access.isAccess()) return 0;
  if (access.a.isConstant()) return bitOf(Address{access.a.constant});
  const auto found = indexedBits_.find(idOf(access));
  return found == indexedBits_.end() ? 0 : found->second;
}

}  // namespace fencepost
