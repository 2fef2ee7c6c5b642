// The birth and death of objects.
//
// An allocation may reuse a freed block if `Program::reuses` pairs them. The free then ends with a release
// store to a shadow of the block, and the allocation claims that with an acquire. So the free happens before
// the allocation, as C and C++ promise, and two allocations never share a block.
#pragma once

#include "core-lang/thread/run.hpp"

namespace fencepost {

template <class Domain>
bool Run<Domain>::allocate(const Instruction& in, Value size) {
  const Alignment alignment{sure(in.b)};
  const bool small = Address::isSmall(size, alignment);
  const std::uint32_t serial = small ? thread_.smallObjects : thread_.largeObjects;
  if (size > Address::maxObjectSize || alignment.bytes > Alignment{}.bytes ||
      serial >= (small ? Address::smallObjects : Address::largeObjects))
    return cut(Limit::Allocations);
  const Address fresh = Address::allocated(thread_.owner, in.detail, serial, size, alignment);
  const std::span<const Reuse> candidates = program_.reusesBy(fresh);
  if (!candidates.empty() && thread_.stage == ObjectStage::Start) {
    action_.count = static_cast<std::uint32_t>(candidates.size() + 1);
    return yield(ActionKind::Choose);
  }
  if (thread_.stage == ObjectStage::Refused) return yield(ActionKind::Discard);
  action_.address = thread_.candidate == 0 ? fresh : candidates[thread_.candidate - 1].freed;
  if (thread_.stage == ObjectStage::HandOver) {
    action_.address = action_.address.ghost(Reuse::ghost);
    action_.width = 1;
    action_.order = Order::Acquire;
    action_.failureOrder = Order::Relaxed;
    action_.expected = number(1);
    return yield(ActionKind::CompareExchange);
  }
  action_.count = static_cast<std::uint32_t>(size);
  action_.allocationKind = static_cast<AllocationKind>(sure(in.c));
  action_.fresh = fresh;
  return yield(ActionKind::Allocate);
}

template <class Domain>
bool Run<Domain>::free(const Instruction& in, Address object) {
  const auto allocationKind = static_cast<AllocationKind>(sure(in.c));
  if (object == Address{}) return advance();
  if (thread_.stage == ObjectStage::HandOver) {
    action_.address = object.ghost(Reuse::ghost);
    action_.width = 1;
    action_.order = Order::Release;
    action_.value = number(1);
    return yield(ActionKind::Write);
  }
  if (allocationKind == AllocationKind::Stack) {
    // A jump can leave a block whose variable it never entered.
    const Global* global = object.isGlobal() && object.offset() == 0 ? program_.globalAt(object) : nullptr;
    const bool alive =
        global != nullptr ? global->hasFiniteLifetime : std::ranges::count(thread_.stackObjects, object) != 0;
    return alive ? endLife(object) : advance();
  }
  action_.address = object;
  if (!object.isAllocated() || object.offset() != 0) return fail(ErrorKind::InvalidFree);
  action_.allocationKind = allocationKind;
  action_.count = static_cast<std::uint32_t>(sure(in.b));
  return endLife(object);
}

template <class Domain>
bool Run<Domain>::endLife(Address object) {
  action_.address = object;
  for (const HeldMutex& held : thread_.heldMutexes) {
    // A pthread mutex has no destructor, so it may go out of scope in any state.
    if (held.address.base() == object && (held.strict || action_.allocationKind != AllocationKind::Stack))
      return fail(ErrorKind::DestroyedInUse);
  }
  return yield(ActionKind::Free);
}

/// True once no more than `kept` locals are alive.
template <class Domain>
bool Run<Domain>::endLocalsAbove(std::size_t kept) {
  return thread_.stackObjects.size() <= kept || endLife(thread_.stackObjects.back());
}

template <class Domain>
bool Run<Domain>::ownCopy(const Instruction& in, Address global) {
  noteName();
  const Address copy = global.copyFor(thread_.owner);
  if (program_.globalAt(global)->hasFiniteLifetime &&
      std::ranges::count(thread_.threadLocals, copy.base()) == 0)
    thread_.threadLocals.push_back(copy.base());
  return define(in, number(copy.bits));
}

template <class Domain>
void Run<Domain>::finishObjectStep(const Instruction& in, const Reply& reply) {
  const bool onStack = action_.allocationKind == AllocationKind::Stack;
  switch (action_.kind) {
    case ActionKind::Choose:
      thread_.candidate = static_cast<std::uint32_t>(domain_.known(reply.value).value_or(0));
      thread_.stage = thread_.candidate == 0 ? ObjectStage::Chosen : ObjectStage::HandOver;
      return;
    case ActionKind::CompareExchange:
      thread_.stage = reply.succeeded ? ObjectStage::Chosen : ObjectStage::Refused;
      return;
    case ActionKind::Allocate:
      ++(Address::isSmall(action_.count, {sure(in.b)}) ? thread_.smallObjects : thread_.largeObjects);
      onStack ? thread_.stackObjects.push_back(action_.address) : noteChange();
      if (reduces() && action_.address == action_.fresh && thread_.unpublished.size() < 8)
        thread_.unpublished.push_back(action_.address);
      set(in.result, number(action_.address.bits));
      break;
    case ActionKind::Free:
      std::erase(action_.address.isThreadLocal() ? thread_.threadLocals : thread_.stackObjects,
                 action_.address);
      if (!onStack) noteChange();
      std::erase(thread_.unpublished, action_.address);
      std::erase_if(thread_.ownWrites,
                    [&](const OwnWrite<Word>& write) { return write.address.base() == action_.address; });
      // Any other instruction that ends lives runs again, until none is left.
      if (in.opcode != Opcode::Free) return;
      if (std::ranges::count(program_.reuses, action_.address, &Reuse::freed) == 0) break;
      thread_.stage = ObjectStage::HandOver;
      return;
    default: break;
  }
  thread_.stage = ObjectStage::Start;
  thread_.candidate = 0;
  advance();
}

}  // namespace fencepost
