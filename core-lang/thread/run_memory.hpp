// Loads, stores and updates. A wide plain access may take several events: see execution/layout.hpp.
#pragma once

#include "core-lang/thread/run.hpp"

namespace fencepost {

template <class Domain>
bool Run<Domain>::accessPrivate(const Instruction& in) {
  const std::optional<Value> offset = need(get(in.a));
  if (!offset) return false;
  const Value bytes = in.type.bits / 8U;
  if (*offset >= in.detail || bytes > in.detail - *offset) return fail(ErrorKind::OutOfBounds);
  if (merges && bytes == 8 && *offset % 8 == 0) {
    // A pointer that is moved whole stays one.
    Word& cell = at(in.second, *offset / 8);
    return define(in, in.opcode == Opcode::StorePrivate ? std::exchange(cell, get(in.b)) : cell);
  }
  Word loaded = number(0);
  for (Value done = 0; done < bytes;) {
    const Value shift = (*offset + done) % 8;
    const Value part = std::min(bytes - done, 8 - shift);
    Word& cell = at(in.second, (*offset + done) / 8);
    const Word old = convert(ofBytes(part, false), apply(Operator::ShiftRight, cell, number(8 * shift)));
    if (in.opcode == Opcode::StorePrivate) {
      const Word fresh = lookedUp(
          get(in.a), convert(ofBytes(part, false), apply(Operator::ShiftRight, get(in.b), number(8 * done))));
      notePrivateStore(8 * Value{thread_.frame + in.second.get()} + *offset + done, old, fresh);
      thread_.timedWait.idle = thread_.timedWait.idle && old == fresh;
      cell = apply(Operator::Xor, cell,
                   apply(Operator::ShiftLeft, apply(Operator::Xor, old, fresh), number(8 * shift)));
    }
    loaded = apply(Operator::Or, loaded, apply(Operator::ShiftLeft, old, number(8 * done)));
    done += part;
  }
  return define(in, lookedUp(get(in.a), loaded));
}

template <class Domain>
bool Run<Domain>::access(const Instruction& in, Address address) {
  action_.address = address + thread_.bytesDone;
  action_.width = static_cast<std::uint8_t>(widthOf(in) - thread_.bytesDone);
  // The bounds of an allocated object are checked with its lifetime, once the execution is whole.
  const bool dynamic =
      program_.addressesBytes() && (address.isAllocated() || (in.modelled && address.isGhost()));
  if (!dynamic && !accessStatic(in, address)) return false;
  if ((address.bits & (in.alignment - 1U)) != 0) return fail(ErrorKind::Misaligned);
  if (!dynamic && program_.globalAt(address)->constant) {
    if (in.copies) set(in.second, number(0));
    return define(in, lookedUp(get(in.a), number(program_.initialValue(address, widthOf(in)))));
  }
  if (in.opcode == Opcode::Unlock) {
    const auto depth = std::ranges::count(thread_.heldMutexes, address, &HeldMutex::address);
    if (depth == 0) return fail(ErrorKind::UnlockNotHeld);
    if (depth > 1) return letGo(address);
  }
  if (in.order == Order::Plain && action_.width > 1) divide();
  action_.pointer = get(in.a);
  action_.order = in.order;
  action_.failureOrder = in.failureOrder;
  action_.weak = in.weak;
  // The tail of a wide load may be padding.
  action_.copies = in.copies || (thread_.bytesDone != 0 && !in.whole);
  return request(in);
}

template <class Domain>
bool Run<Domain>::accessStatic(const Instruction& in, Address address) {
  const Global* global = program_.globalAt(address);
  if (global == nullptr) {
    if (address.bits < 4096) return fail(ErrorKind::NullAccess);
    if (!address.hasStrayed()) return fail(ErrorKind::InvalidAccess);
    action_.address = {};
    return fail(ErrorKind::OutOfBounds);
  }
  if (global->external) return yield(ActionKind::Unsupported);
  if (!address.fitsIn(global->size, widthOf(in))) return fail(ErrorKind::OutOfBounds);
  return !global->constant || !in.writes() || fail(ErrorKind::WriteToConstant);
}

template <class Domain>
void Run<Domain>::divide() {
  const Value key = action_.address.layoutKey();
  const auto boundary = program_.boundaries.upper_bound(key);
  if (boundary != program_.boundaries.end() && *boundary < key + action_.width)
    action_.width = static_cast<std::uint8_t>(*boundary - key);
}

template <class Domain>
bool Run<Domain>::request(const Instruction& in) {
  switch (in.opcode) {
    case Opcode::Load: return yield(ActionKind::Read);
    case Opcode::Store: {
      const Value shift = Value{8} * thread_.bytesDone;
      const NumberType part = ofBytes(action_.width, true);
      action_.value = action_.width == widthOf(in)
                          ? convert(in.type, get(in.b))
                          : convert(part, apply(Operator::ShiftRight, get(in.b), number(shift)));
      action_.uninitialised = wrap(sure(in.c) >> shift, part) == ~Value{0};
      return yield(ActionKind::Write);
    }
    case Opcode::Update: action_.value = get(in.b); return yield(ActionKind::Update);
    case Opcode::CompareExchange:
      action_.expected = convert(in.type, get(in.b));
      action_.value = convert(in.type, get(in.c));
      return yield(ActionKind::CompareExchange);
    case Opcode::Unlock: return yield(ActionKind::Write);
    default:
      action_.value = number(1);
      return yield(in.opcode == Opcode::Lock ? ActionKind::Lock : ActionKind::CompareExchange);
  }
}

/// Counts the bytes of one part of an access. True after the last part.
template <class Domain>
bool Run<Domain>::finishPart(const Instruction& in, unsigned bytes) {
  thread_.bytesDone += bytes;
  if (thread_.bytesDone < widthOf(in)) return false;
  thread_.bytesDone = 0;
  return true;
}

template <class Domain>
void Run<Domain>::finishLoad(const Instruction& in, const Reply& reply) {
  const NumberType part = ofBytes(action_.width, false);
  const Value shift = Value{8} * thread_.bytesDone;
  Word value = reply.value;
  if (action_.width != widthOf(in)) {
    const Word placed = apply(Operator::ShiftLeft, convert(part, value), number(shift));
    value = thread_.bytesRead = shift == 0 ? placed : apply(Operator::Or, thread_.bytesRead, placed);
  }
  if (in.copies) {
    if (shift == 0) thread_.uninitialisedBytes = 0;
    if (reply.uninitialised) thread_.uninitialisedBytes |= wrap(~Value{0}, part) << shift;
  }
  if (!finishPart(in, action_.width)) return;
  if (in.copies) set(in.second, number(thread_.uninitialisedBytes));
  define(in, convert(in.type, value));
}

template <class Domain>
void Run<Domain>::finishStore(const Instruction& in) {
  if (in.mirrored) {
    set(in.second,
        apply(Operator::Subtract, action_.value, number(program_.initialValue(action_.address, 1))));
  } else {
    in.opcode == Opcode::Unlock ? noteUnlock() : noteStore(in);
  }
  if (finishPart(in, action_.width)) advance();
}

template <class Domain>
void Run<Domain>::finishUpdate(const Instruction& in, const Reply& reply, Word written) {
  if (reply.succeeded && in.isMutexAccess()) {
    noteLock(in);
  } else if (reply.succeeded && !in.isClockAccess) {
    noteChange(reply.value, written);
    notePublication();
  }
  if (in.watch == Watch::Equality) {
    action_.width > sizeof(Value) ? noteWideComparison(reply.value, action_.expected)
                                  : noteComparison(reply.value, action_.expected);
  }
  set(in.result, convert(in.type, reply.value));
  set(in.second, number(reply.succeeded ? 1 : 0));
  advance();
}

}  // namespace fencepost
