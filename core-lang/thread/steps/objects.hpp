// The allocation of objects, and the end of their lifetimes.
//
// An allocation may reuse a freed block if `Assumptions::reuses` pairs them. The free then ends with a
// release store to a ghost location of the block, and the allocation claims that with an acquire. So the free
// happens before the allocation, as C and C++ promise, and two allocations never share a block.
#pragma once

#include "core-lang/thread/steps/context.hpp"

namespace fencepost::steps {

inline Contents contentsOf(const Instruction& allocation) {
  return allocation.variant == Variant::ZeroedAllocation ? Contents::Zeros : Contents::Indeterminate;
}

/// The place of the object's `SizeClass` in tables.
template <class Domain>
std::size_t rangeFor(StepContext<Domain>& step, const Instruction& allocation, Value size) {
  return static_cast<std::size_t>(
      Address::sizeClassOf(size, {step.sure(allocation.b)}, contentsOf(allocation)));
}

template <class Domain>
bool allocate(StepContext<Domain>& step, const Instruction& in, Value size) {
  using enum HandOver::Stage;
  auto& action = step.action;
  const HandOver& handOver = step.thread.handOver;
  const Alignment alignment{step.sure(in.b)};
  const std::size_t range = rangeFor(step, in, size);
  const std::uint32_t serial = step.thread.allocated.at(range);
  if (size > Address::maxObjectSize || alignment.bytes > Alignment{}.bytes ||
      serial >= Address::objectsIn.at(range))
    return step.cut(Limit::Allocations);
  const Address fresh =
      Address::allocated(step.thread.owner, in.detail, serial, size, alignment, contentsOf(in));
  const std::span<const Reuse> candidates = step.assumptions.reusesBy(fresh);
  if (!candidates.empty() && handOver.stage == Start) return step.choose(candidates.size() + 1);
  if (handOver.stage == Refused) return step.yield(ActionKind::Discard);
  FENCEPOST_ASSERT(handOver.candidate <= candidates.size());
  action.address = handOver.candidate == 0 ? fresh : candidates[handOver.candidate - 1].freed;
  if (handOver.stage == Synchronising) {
    action.address = action.address.ghost(Reuse::ghost);
    action.width = 1;
    action.order = Order::Acquire;
    action.failureOrder = Order::Relaxed;
    action.expected = step.number(1);
    return step.yield(ActionKind::CompareExchange);
  }
  action.count = static_cast<std::uint32_t>(size);
  action.allocationKind = static_cast<AllocationKind>(step.sure(in.c));
  action.fresh = fresh;
  return step.yield(ActionKind::Allocate);
}

template <class Domain>
bool endLifetime(StepContext<Domain>& step, Address object) {
  step.action.address = object;
  for (const HeldMutex& held : step.thread.heldMutexes) {
    // A pthread mutex has no destructor, so it may go out of scope in any state.
    if (held.address.base() == object && (held.strict || step.action.allocationKind != AllocationKind::Stack))
      return step.fail(ErrorKind::DestroyedInUse);
  }
  return step.yield(ActionKind::Free);
}

template <class Domain>
bool free(StepContext<Domain>& step, const Instruction& in, Address object) {
  auto& action = step.action;
  const auto kind = static_cast<AllocationKind>(step.sure(in.c));
  if (object == Address{}) return step.advance();
  if (step.thread.handOver.stage == HandOver::Stage::Synchronising) {
    action.address = object.ghost(Reuse::ghost);
    action.width = 1;
    action.order = Order::Release;
    action.value = step.number(1);
    return step.yield(ActionKind::Write);
  }
  if (kind == AllocationKind::Stack) {
    // A jump can leave a block whose variable it never entered.
    const Global* global =
        object.isGlobal() && object.offset() == 0 ? step.program.globalAt(object) : nullptr;
    const bool alive = global != nullptr ? global->hasFiniteLifetime
                                         : std::ranges::count(step.thread.stackObjects, object) != 0;
    return alive ? endLifetime(step, object) : step.advance();
  }
  action.address = object;
  if (!object.isAllocated() || object.offset() != 0) return step.fail(ErrorKind::InvalidFree);
  action.allocationKind = kind;
  action.count = static_cast<std::uint32_t>(step.sure(in.b));
  return endLifetime(step, object);
}

/// True once no more than `kept` locals are alive.
template <class Domain>
bool endLocalsAbove(StepContext<Domain>& step, std::size_t kept) {
  return step.thread.stackObjects.size() <= kept || endLifetime(step, step.thread.stackObjects.back());
}

template <class Domain>
bool findThreadLocal(StepContext<Domain>& step, const Instruction& in, Address global) {
  auto& thread = step.thread;
  step.domain.noteOwnName(thread.name);
  const Address copy = global.copyFor(thread.owner);
  if (step.program.globalAt(global)->hasFiniteLifetime &&
      std::ranges::count(thread.threadLocals, copy.base()) == 0)
    thread.threadLocals.push_back(copy.base());
  return step.define(in, step.number(copy.bits));
}

/// Completes a `Free`, whichever instruction made it, or any action of an `Allocate` or `Free` instruction.
template <class Domain, class Word>
void finishObjectStep(StepContext<Domain>& step, const Instruction& in, const BasicReply<Word>& reply) {
  using enum HandOver::Stage;
  auto& thread = step.thread;
  const auto& action = step.action;
  switch (action.kind) {
    case ActionKind::Choose:
      thread.handOver.candidate = static_cast<std::uint32_t>(step.domain.known(reply.value).value_or(0));
      thread.handOver.stage = thread.handOver.candidate == 0 ? Chosen : Synchronising;
      return;
    case ActionKind::CompareExchange: thread.handOver.stage = reply.succeeded ? Chosen : Refused; return;
    case ActionKind::Allocate:
      ++thread.allocated.at(rangeFor(step, in, action.count));
      if (action.allocationKind == AllocationKind::Stack) thread.stackObjects.push_back(action.address);
      step.set(in.result, step.number(action.address.bits));
      break;
    case ActionKind::Free:
      std::erase(action.address.isThreadLocal() ? thread.threadLocals : thread.stackObjects, action.address);
      // Any other instruction that ends lifetimes runs again, until none is left.
      if (in.opcode != Opcode::Free) return;
      if (std::ranges::count(step.assumptions.reuses, action.address, &Reuse::freed) == 0) break;
      thread.handOver.stage = Synchronising;
      return;
    default: FENCEPOST_ASSERT(action.kind == ActionKind::Write && thread.handOver.stage == Synchronising);
  }
  thread.handOver = {};
  step.advance();
}

}  // namespace fencepost::steps
