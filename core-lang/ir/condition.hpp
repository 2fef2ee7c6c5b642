// What a test observes in a final state, and what it asks about it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost {

/// A register of a thread, or a memory cell.
struct Observable {
  std::string name;   ///< `1:r0` or `x`.
  FunctionId thread;  ///< The function that the thread runs; none for a cell.
  Register holder;    ///< None for a register that the thread never names, which is 0.
  Address address;
  NumberType type;
};

using ObservableId = Index<struct ObservableTag>;

/// One value for each observable of the program.
using FinalState = std::vector<Value>;

struct Proposition {
  enum class Kind : std::uint8_t { True, Equals, Not, And, Or };
  Kind kind = Kind::True;
  ObservableId subject;
  ObservableId other;  ///< Compared with `subject` in place of `value`, if there is one.
  Value value = 0;
  std::vector<Proposition> parts;

  bool holds(std::span<const Value> state) const;
};

enum class Quantifier : std::uint8_t { Exists, NotExists, Forall };

struct Condition {
  bool stated = false;  ///< Without a clause, the condition is `forall (true)`.
  Quantifier quantifier = Quantifier::Forall;
  Proposition proposition;
  Proposition filter;
  /// The first `shown` make up a reported state. The others are named only by the filter.
  Table<ObservableId, Observable> observables;
  std::size_t shown = 0;

  bool hasFilter() const { return filter.kind != Proposition::Kind::True; }
  /// Is this the state that the clause looks for: a witness of `exists`, or a counterexample?
  bool seeks(std::span<const Value> state) const {
    return proposition.holds(state) != (quantifier == Quantifier::Forall);
  }
};

/// Reads a final state. `inRegister` and `inCell` give an engine's value of the observable with some id.
template <class InRegister, class InCell>
void observe(const Condition& condition, FinalState& state, InRegister inRegister, InCell inCell) {
  state.resize(condition.observables.size());
  for (const ObservableId id : condition.observables.ids()) {
    const Observable& observable = condition.observables[id];
    // A register that its thread never mentions has no holder, and is 0.
    const Value uninitialised = 0;
    state[id.get()] = !observable.thread ? inCell(id) : observable.holder ? inRegister(id) : uninitialised;
  }
}

}  // namespace fencepost
