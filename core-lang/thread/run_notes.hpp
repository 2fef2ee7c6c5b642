// Watches computations for what a verdict rests on: the values of addresses, and signed overflow.
#pragma once

#include "core-lang/thread/run.hpp"

namespace fencepost {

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

template <class Domain>
void Run<Domain>::watch(const Instruction& in) {
  const std::optional<Value> left = domain_.known(get(in.a));
  const std::optional<Value> right = domain_.known(get(in.b));
  if (!left || !right) return;
  const Address a{*left};
  const Address b{*right};
  switch (in.watch) {
    case Watch::Overflow:
      if (overflows(in.operation, in.type, *left, *right)) noteCaveat(Caveat::SignedOverflow);
      // A difference of two pointers is also a way to compare them.
      if (in.operation != Operator::Subtract) break;
      [[fallthrough]];
    case Watch::Equality: return noteComparison(get(in.a), get(in.b));
    case Watch::Ordering:
      if (a.isObject() && b.isObject() && a.base() != b.base()) noteCaveat(Caveat::Addresses);
      return noteComparison(get(in.a), get(in.b));
    default:
      if (dependsOnPlacement(in.operation, a, *right) ||
          (in.operation != Operator::ShiftRight && dependsOnPlacement(in.operation, b, *left)))
        noteCaveat(Caveat::Addresses);
  }
}

template <class Domain>
void Run<Domain>::noteComparison(Word left, Word right) {
  const Value first = domain_.known(left).value_or(0);
  const Value second = domain_.known(right).value_or(0);
  // Pointers with different tags differ, wherever their objects lie.
  if (first == second || (first ^ second) >> Address::usedBits != 0) return;
  const Address a = Address{first}.bare();
  const Address b = Address{second}.bare();
  if (a.isAllocated() && b.isAllocated() && a.offset() == b.offset())
    thread_.observations.add(Observations::Comparison(std::min(a, b).base(), std::max(a, b).base()));
}

template <class Domain>
void Run<Domain>::noteWideComparison(Word left, Word right) {
  const WideValue a = program_.wideValues->unpack(domain_.known(left).value_or(0));
  const WideValue b = program_.wideValues->unpack(domain_.known(right).value_or(0));
  // A counter beside the pointer tells two lives apart.
  const auto mayBeEqual = [&](std::size_t half) {
    return a.at(half) == b.at(half) || Address{a.at(half)}.bare().isAllocated();
  };
  if (mayBeEqual(1)) noteComparison(number(a[0]), number(b[0]));
  if (mayBeEqual(0)) noteComparison(number(a[1]), number(b[1]));
}

}  // namespace fencepost
