#include "core-lang/ir/program.hpp"

#include <algorithm>

namespace fencepost {
namespace {

Value contents(const Global& global, Value offset) {
  return offset < global.initial.size() ? global.initial[offset] : 0;
}

Value bytesAt(const Global& global, Value offset, unsigned width) {
  Value value = 0;
  for (unsigned i = 0; i < width; ++i) value |= contents(global, offset + i) << (8 * i);
  return wrap(value, {.bits = static_cast<std::uint8_t>(8 * width)});
}

void markEscape(Value value, Table<GlobalId, bool>& escaped) {
  // A pointer just before an array, as in `a - 1 + i`, can reach the array too.
  for (const Address address : {Address{value}, Address{value} + 4096}) {
    if (address.isGlobal() && address.global().get() < escaped.size()) escaped[address.global()] = true;
  }
}

}  // namespace

Address Program::addGlobal(Global global, Alignment alignment) {
  global.address = Address::of(GlobalId(globals.size()), global.size, alignment);
  return globals[globals.add(std::move(global))].address;
}

FunctionId Program::declareFunction(std::string functionName) {
  const FunctionId id(functions.size());
  const Address address = addGlobal({.name = functionName, .size = 0, .function = id});
  return functions.add({.name = std::move(functionName), .address = address});
}

const Global* Program::globalAt(Address address) const {
  if (!address.isGlobal() && !address.isThreadLocal()) return nullptr;
  if (address.global().get() >= globals.size()) return nullptr;
  const Global& global = globals[address.global()];
  return address.isThreadLocal() || address.sharesWindowWith(global.address) ? &global : nullptr;
}

bool Program::pinsValues() const {
  return assumptionsFilter() && std::ranges::count(code, Opcode::Assume, &Instruction::opcode) != 0;
}

IndeterminateBits Program::indeterminateAtFirst(Address address) const {
  if (address.isAllocated()) return IndeterminateBits::allIf(!address.startsAsZeros());
  const Global* global = globalAt(address);
  return IndeterminateBits::allIf(global != nullptr && global->uninitialised);
}

Value Program::initialValue(Address address, unsigned width) const {
  const Global* global = globalAt(address);
  if (global == nullptr) return 0;
  if (width > sizeof(Value))
    return WideValues::pack({initialValue(address, 8), initialValue(address + 8, 8)});
  return addressesBytes() ? bytesAt(*global, address.offset(), width) : contents(*global, address.offset());
}

Table<GlobalId, bool> Program::escapedGlobals(const std::set<InstructionId>& harmless) const {
  Table<GlobalId, bool> escaped(globals.size());
  markEscapes(code, escaped, harmless);
  for (const Global& global : globals) {
    for (Value offset = 0; offset < global.initial.size(); ++offset) {
      markEscape(addressesBytes() ? bytesAt(global, offset, 8) : global.initial[offset], escaped);
    }
  }
  return escaped;
}

void markEscapes(const Code& instructions, Table<GlobalId, bool>& escaped,
                 const std::set<InstructionId>& harmless) {
  for (const InstructionId id : instructions.ids()) {
    const Instruction& instruction = instructions[id];
    if (!instruction.isAccess() && instruction.opcode != Opcode::Notify && !harmless.contains(id))
      markEscape(instruction.a.constant, escaped);
    markEscape(instruction.b.constant, escaped);
    markEscape(instruction.c.constant, escaped);
    for (const Operand& argument : instruction.arguments) markEscape(argument.constant, escaped);
  }
}

}  // namespace fencepost
