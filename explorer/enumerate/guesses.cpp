#include "explorer/enumerate/guesses.hpp"

namespace fencepost {

std::vector<Value> cellsFor(const Program& program, const Footprints& footprints, const Terms& terms,
                            const PartialExecution::SymbolicThread& running) {
  std::vector<Value> cells;
  const auto add = [&](const Global& global, Value step) {
    for (Value offset = 0; offset < global.size; offset += step)
      cells.push_back((global.address + offset).bits);
  };
  if (program.pointersCanBeGuessed()) {
    for (const Global& global : program.globals) add(global, 1);
    // No pointer leads to a cell that is only accessed by name.
    std::erase_if(cells, [&](Value cell) { return footprints.bitOf(Address{cell}) != 0; });
    return cells;
  }
  // An index into a small static array. The bounds of other objects do not stop a thread.
  constexpr Value mostCells = 64;
  const Instruction& in = program.code[running.action.instruction];
  const Address origin = terms.originOf(running.action.value);
  const Global* array = in.isAccess() && origin.isGlobal() ? program.globalAt(origin) : nullptr;
  if (array != nullptr && array->address.bits % in.alignment == 0 && array->size / in.alignment <= mostCells)
    add(*array, in.alignment);
  return cells;
}

Guesses guessesFor(const Program& program, const Footprints& footprints, const Terms& terms,
                   const PartialExecution::SymbolicThread& running) {
  const Terms::Word word = running.action.value;
  if (running.action.count != 0) return {{word, {0, 1}}};
  if (!program.pointersCanBeGuessed()) {
    if (std::optional<Terms::Choice> choice = terms.choiceWithin(word)) return {std::move(*choice)};
  }
  return {{word, cellsFor(program, footprints, terms, running)}, true};
}

}  // namespace fencepost
