// Watches computations for what a verdict rests on: the values of addresses and of thread ids, and signed
// overflow. It only adds to the thread's observations.
#pragma once

#include "core-lang/thread/steps/context.hpp"

namespace fencepost::steps {

/// Does the result of `address operation other` depend on where the object happens to lie?
inline bool dependsOnPlacement(Operator operation, Address address, Value other) {
  if (!address.isObject()) return false;
  const Value known = std::min(address.alignment().bytes, Value{4096}) - 1;
  const Value upper = (Value{1} << Address::usedBits) - 4096;
  switch (operation) {
    case Operator::And: return (other & ~known & (upper | 4095)) != 0 && (other & upper) != upper;
    case Operator::Remainder: return !std::has_single_bit(other) || other - 1 > known;
    case Operator::ShiftRight: return other < Address::usedBits;
    default: return true;
  }
}

inline bool isThreadId(Value value) { return ThreadName::fromHandle(value).has_value(); }

/// Notes two pointers that would be equal if one object reused the other's block.
inline void noteComparison(Observations& observations, Value first, Value second) {
  // Pointers with different tags differ, wherever their objects lie.
  if (first == second || (first ^ second) >> Address::usedBits != 0) return;
  const Address a = Address{first}.bare();
  const Address b = Address{second}.bare();
  if (a.isAllocated() && b.isAllocated() && a.offset() == b.offset())
    observations.add(Observations::Comparison(std::min(a, b).base(), std::max(a, b).base()));
}

inline void noteComparison(Observations& observations, const WideValue& first, const WideValue& second) {
  // A counter beside the pointer tells two lives of a block apart.
  const auto mayBeEqual = [&](std::size_t half) {
    return first.at(half) == second.at(half) || Address{first.at(half)}.bare().isAllocated();
  };
  if (mayBeEqual(1)) noteComparison(observations, first[0], second[0]);
  if (mayBeEqual(0)) noteComparison(observations, first[1], second[1]);
}

template <class Domain>
void watchComputation(StepContext<Domain>& step, const Instruction& in) {
  const std::optional<Value> left = step.domain.known(step.get(in.a));
  const std::optional<Value> right = step.domain.known(step.get(in.b));
  if (!left || !right) return;
  const Address a{*left};
  const Address b{*right};
  switch (in.watch) {
    case Watch::Overflow:
      if (overflows(in.operation, in.type, *left, *right)) step.noteCaveat(Caveat::SignedOverflow);
      // A difference of two pointers is also a way to compare them.
      if (in.operation != Operator::Subtract) break;
      [[fallthrough]];
    case Watch::Equality: return noteComparison(step.observations, *left, *right);
    case Watch::Ordering:
      if (a.isObject() && b.isObject() && a.base() != b.base()) step.noteCaveat(Caveat::Addresses);
      if (*left != *right && isThreadId(*left) && isThreadId(*right)) step.noteCaveat(Caveat::ThreadIds);
      return noteComparison(step.observations, *left, *right);
    default:
      if (isThreadId(*left) || isThreadId(*right)) step.noteCaveat(Caveat::ThreadIds);
      if (dependsOnPlacement(in.operation, a, *right) ||
          (in.operation != Operator::ShiftRight && dependsOnPlacement(in.operation, b, *left)))
        step.noteCaveat(Caveat::Addresses);
  }
}

/// A compare-exchange compares what it has `found` with what it expected.
template <class Domain>
void watchExchange(StepContext<Domain>& step, typename Domain::Word found) {
  const Value first = step.domain.known(found).value_or(0);
  const Value second = step.domain.known(step.action.expected).value_or(0);
  if (step.action.width <= sizeof(Value)) return noteComparison(step.observations, first, second);
  noteComparison(step.observations, step.program.wideValues->unpack(first),
                 step.program.wideValues->unpack(second));
}

}  // namespace fencepost::steps
