// Loads, stores, updates, locks and unlocks of shared memory. A wide plain access may take several events:
// see execution/layout.hpp.
#pragma once

#include "core-lang/thread/steps/lanes.hpp"
#include "core-lang/thread/steps/mutexes.hpp"
#include "core-lang/thread/steps/watches.hpp"

namespace fencepost::steps {

inline unsigned widthOf(const Program& program, const Instruction& access) {
  return program.addressesBytes() ? access.type.bits / 8U : 1;
}

inline NumberType ofBytes(Value bytes, bool isSigned) {
  return {.bits = static_cast<std::uint8_t>(8 * bytes), .isSigned = isSigned};
}

/// False if the access is an error, or is not modelled.
template <class Domain>
bool checkStatic(StepContext<Domain>& step, const Instruction& in, Address address) {
  const Global* global = step.program.globalAt(address);
  if (global == nullptr) {
    if (address.bits < 4096) return step.fail(ErrorKind::NullAccess);
    if (!address.hasStrayed()) return step.fail(ErrorKind::InvalidAccess);
    step.action.address = {};
    return step.fail(ErrorKind::OutOfBounds);
  }
  if (global->external) return step.yield(ActionKind::Unsupported);
  if (!address.fitsIn(global->size, widthOf(step.program, in))) return step.fail(ErrorKind::OutOfBounds);
  return !global->constant || !in.writes() || step.fail(ErrorKind::WriteToConstant);
}

/// Shortens `access` so that it ends at the next of `boundaries`.
inline void divide(Step& access, const std::set<Value>& boundaries) {
  const Value key = access.address.layoutKey();
  const auto boundary = boundaries.upper_bound(key);
  if (boundary != boundaries.end() && *boundary < key + access.width)
    access.width = static_cast<std::uint8_t>(*boundary - key);
}

/// Fills in the kind and the values of the action.
template <class Domain>
bool requestAccess(StepContext<Domain>& step, const Instruction& in) {
  auto& action = step.action;
  switch (in.opcode) {
    case Opcode::Load: return step.yield(ActionKind::Read);
    case Opcode::Store: {
      const Value shift = Value{8} * step.thread.partial.bytesDone;
      const NumberType part = ofBytes(action.width, true);
      action.value = action.width == widthOf(step.program, in)
                         ? step.domain.convert(in.type, step.get(in.b))
                         : step.domain.convert(
                               part, step.apply(Operator::ShiftRight, step.get(in.b), step.number(shift)));
      action.uninitialised = in.variant == Variant::Destruction
                                 ? IndeterminateBits::destroyed()
                                 : IndeterminateBits::of(step.sure(in.c) >> shift, action.width);
      return step.yield(ActionKind::Write);
    }
    case Opcode::Update: action.value = step.get(in.b); return step.yield(ActionKind::Update);
    case Opcode::CompareExchange:
      action.expected = step.domain.convert(in.type, step.get(in.b));
      action.value = step.domain.convert(in.type, step.get(in.c));
      return step.yield(ActionKind::CompareExchange);
    case Opcode::Unlock: return step.yield(ActionKind::Write);
    default:
      FENCEPOST_ASSERT(in.opcode == Opcode::Lock || in.opcode == Opcode::TryLock);
      action.value = step.number(1);
      return step.yield(in.opcode == Opcode::Lock ? ActionKind::Lock : ActionKind::CompareExchange);
  }
}

template <class Domain>
bool access(StepContext<Domain>& step, const Instruction& in, Address address) {
  const Program& program = step.program;
  auto& action = step.action;
  const std::uint32_t done = step.thread.partial.bytesDone;
  const unsigned width = widthOf(program, in);
  FENCEPOST_ASSERT(done == 0 || (done < width && in.order == Order::Plain));
  action.address = address + done;
  action.width = static_cast<std::uint8_t>(width - done);
  // The bounds of an allocated object are checked with its lifetime, once the execution is whole.
  const bool dynamic = program.hasHeap() && (address.isAllocated() || (in.modelled && address.isGhost()));
  if (!dynamic && !checkStatic(step, in, address)) return false;
  if ((address.bits & (in.alignment - 1U)) != 0) return step.fail(ErrorKind::Misaligned);
  if (!dynamic && program.globalAt(address)->constant) {
    if (in.copies()) step.set(in.second, step.number(0));
    return step.define(in,
                       step.domain.after(step.get(in.a), step.number(program.initialValue(address, width))));
  }
  if (in.opcode == Opcode::Unlock) {
    const auto levels = std::ranges::count(step.thread.heldMutexes, address, &HeldMutex::address);
    if (levels == 0) return step.fail(ErrorKind::UnlockNotHeld);
    if (levels > 1) return dropLevel(step.thread.heldMutexes, address), step.advance();
  }
  if (in.order == Order::Plain && action.width > 1) divide(action, step.assumptions.boundaries);
  action.pointer = step.get(in.a);
  if (!step.assumptions.enclosingAtomics.empty() && findEnclosingAtomic(step, in)) [[unlikely]]
    return accessLane(step, in, address);
  action.order = in.order;
  action.failureOrder = in.failureOrder;
  action.weak = in.variant == Variant::WeakExchange;
  // The tail of a wide load may be padding.
  action.loads = done != 0 && in.loads == LoadUse::FirstPart ? LoadUse::Copy : in.loads;
  return requestAccess(step, in);
}

/// Counts the bytes of the part that the action has accessed. True if it was the last.
template <class Domain>
bool finishPart(StepContext<Domain>& step, const Instruction& in) {
  auto& partial = step.thread.partial;
  partial.bytesDone += step.action.width;
  FENCEPOST_ASSERT(partial.bytesDone <= widthOf(step.program, in));
  if (partial.bytesDone < widthOf(step.program, in)) return false;
  partial = {};
  return true;
}

template <class Domain, class Word>
void finishLoad(StepContext<Domain>& step, const Instruction& in, const BasicReply<Word>& reply) {
  auto& partial = step.thread.partial;
  const NumberType part = ofBytes(step.action.width, false);
  const Value shift = Value{8} * partial.bytesDone;
  Word value = reply.value;
  if (step.action.width != widthOf(step.program, in)) {
    const Word placed = step.apply(Operator::ShiftLeft, step.domain.convert(part, value), step.number(shift));
    value = partial.loaded = shift == 0 ? placed : step.apply(Operator::Or, partial.loaded, placed);
  }
  if (in.copies() && reply.uninitialised)
    partial.uninitialised |= wrap(reply.uninitialised.mask(), part) << shift;
  const Value uninitialised = partial.uninitialised;
  if (!finishPart(step, in)) return;
  if (in.copies()) step.set(in.second, step.number(uninitialised));
  step.define(in, step.domain.convert(in.type, value));
}

template <class Domain>
void finishStore(StepContext<Domain>& step, const Instruction& in) {
  const auto& action = step.action;
  if (in.variant == Variant::Mirrored) {
    step.set(in.second, step.apply(Operator::Subtract, action.value,
                                   step.number(step.program.initialValue(action.address, 1))));
  }
  if (in.opcode == Opcode::Unlock) dropLevel(step.thread.heldMutexes, action.address);
  if (finishPart(step, in)) step.advance();
}

template <class Domain, class Word>
void finishUpdate(StepContext<Domain>& step, const Instruction& in, const BasicReply<Word>& reply) {
  FENCEPOST_ASSERT(reply.succeeded || step.action.kind == ActionKind::CompareExchange);
  if (reply.succeeded && in.isMutexAccess())
    step.thread.heldMutexes.push_back(
        {step.action.address, step.action.origin, in.variant == Variant::StrictLock, true});
  if (in.watch == Watch::Equality) watchExchange(step, reply.value);
  step.set(in.result, step.domain.convert(in.type, reply.value));
  step.set(in.second, step.number(reply.succeeded ? 1 : 0));
  step.advance();
}

template <class Domain, class Word>
void finishAccess(StepContext<Domain>& step, const Instruction& in, const BasicReply<Word>& reply) {
  FENCEPOST_ASSERT(step.action.accesses());
  if (step.action.width > widthOf(step.program, in)) [[unlikely]]
    return finishLane(step, in, reply);
  if (step.action.kind == ActionKind::Read) return finishLoad(step, in, reply);
  step.action.kind == ActionKind::Write ? finishStore(step, in) : finishUpdate(step, in, reply);
}

}  // namespace fencepost::steps
