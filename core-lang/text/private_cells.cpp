#include "core-lang/text/private_cells.hpp"

#include <map>

namespace fencepost {

void mirrorPrivateCells(const Table<GlobalId, bool>& escaped, std::span<FunctionBody> threads) {
  std::map<Address, FunctionBody*> owners;  // null for a shared cell
  for (FunctionBody& thread : threads) {
    for (const Instruction& in : thread.code) {
      const Address address{in.a.constant};
      if (!in.isAccess() || !address.isGlobal() || address.global().get() >= escaped.size()) continue;
      FunctionBody*& owner = owners.try_emplace(address, &thread).first->second;
      if (owner != &thread || in.order != Order::Plain || escaped[address.global()]) owner = nullptr;
    }
  }
  for (FunctionBody& thread : threads) {
    std::map<Address, Register> mirrors;
    for (Instruction& in : thread.code) {
      const auto owner = owners.find(Address{in.a.constant});
      if (!in.isAccess() || owner == owners.end() || owner->second == nullptr) continue;
      if (!mirrors.contains(owner->first) && thread.registers >= limits::registers) continue;
      const auto [mirror, isNew] = mirrors.try_emplace(owner->first, thread.registers);
      if (isNew) thread.observed.emplace_back(thread.registers++);
      in.variant = Variant::Mirrored;
      in.second = mirror->second;
    }
  }
}

}  // namespace fencepost
