// An atomic access to some bytes of a wider atomic, such as one half of a counted pointer. C and C++ give
// that no meaning. Here it is an access to the whole, so the whole has one modification order, and a release
// of any part is acquired through any other. The caveat `mixed-sizes` says so.
//
// A load reads the whole. Any other access reads it, and then repeats a compare-exchange of the whole until
// that succeeds. Each failure has read a newer write, so this needs no bound of its own.
#pragma once

#include "core-lang/thread/steps/context.hpp"

namespace fencepost::steps {

/// Some bytes of an atomic, within one word of it.
struct Lane {
  unsigned wholeWidth;
  Value offset;
  NumberType type;

  Value of(Value whole) const { return wrap(wordsOf(whole).at(offset / 8) >> offset % 8 * 8, type); }
  Value replaced(Value whole, Value value) const {
    WideValue words = wordsOf(whole);
    words.at(offset / 8) ^= wrap(of(whole) ^ value, {.bits = type.bits, .isSigned = false}) << offset % 8 * 8;
    if (wholeWidth > sizeof(Value)) return WideValues::pack(words);
    return wrap(words[0], {.bits = static_cast<std::uint8_t>(8 * wholeWidth)});
  }

 private:
  WideValue wordsOf(Value whole) const {
    return wholeWidth > sizeof(Value) ? WideValues::unpack(whole) : WideValue{whole, 0};
  }
};

/// Makes the action one on the widest atomic that its bytes are a lane of. False if there is none.
template <class Domain>
bool findEnclosingAtomic(StepContext<Domain>& step, const Instruction& in) {
  auto& action = step.action;
  for (std::uint8_t width = sizeof(WideValue); in.canBeLane() && width > action.width; width /= 2) {
    const Address whole{action.address.bits & ~Value{width - 1U}};
    if (!step.assumptions.enclosingAtomics.contains({whole.layoutKey(), width})) continue;
    action.address = whole;
    action.width = width;
    return true;
  }
  return false;
}

template <class Domain>
bool endLaneAccess(StepContext<Domain>& step, const Instruction& in, Value found, bool succeeded) {
  step.thread.partial = {};
  step.set(in.second, step.number(succeeded ? 1 : 0));
  return step.define(in, step.number(wrap(found, in.type)));
}

template <class Domain>
bool accessLane(StepContext<Domain>& step, const Instruction& in, Address address) {
  auto& action = step.action;
  const bool compares = in.opcode == Opcode::CompareExchange;
  step.noteCaveat(Caveat::MixedSizes);
  if (in.opcode == Opcode::Store) action.loads = LoadUse::Copy;
  action.failureOrder = compares ? in.failureOrder : Order::Relaxed;
  if (!step.thread.partial.holdsWhole) {
    action.order = in.writes() ? action.failureOrder : in.order;
    return step.yield(ActionKind::Read);
  }
  const std::optional<Value> whole = step.need(step.thread.partial.loaded);
  const std::optional<Value> first = whole ? step.need(step.get(in.b)) : std::nullopt;
  const std::optional<Value> second = first ? step.need(step.get(in.c)) : std::nullopt;
  if (!whole || !first || !second) return false;
  const Lane lane{action.width, address.bits - action.address.bits, {.bits = in.type.bits}};
  const Value found = lane.of(*whole);
  if (!in.writes() || (compares && found != wrap(*first, lane.type)))
    return endLaneAccess(step, in, found, false);
  const Value written = in.opcode == Opcode::Update ? compute(in.operation, in.type, found, *first)
                        : compares                  ? *second
                                                    : *first;
  action.order = in.order;
  action.weak = in.variant == Variant::WeakExchange;
  action.expected = step.number(*whole);
  action.value = step.number(lane.replaced(*whole, written));
  return step.yield(ActionKind::CompareExchange);
}

template <class Domain, class Word>
void finishLane(StepContext<Domain>& step, const Instruction& in, const BasicReply<Word>& reply) {
  const auto& action = step.action;
  const std::optional<Value> expected = step.domain.known(action.expected);
  if (action.kind == ActionKind::Read || (!reply.succeeded && step.domain.known(reply.value) != expected)) {
    step.thread.partial = {.holdsWhole = true, .loaded = reply.value};
    return;
  }
  const Lane lane{action.width, step.sure(in.a) - action.address.bits, {.bits = in.type.bits}};
  endLaneAccess(step, in, lane.of(expected.value_or(0)), reply.succeeded);
}

}  // namespace fencepost::steps
