// Local arrays whose address goes nowhere. They live in registers, eight bytes to each, and make no events.
#pragma once

#include <boost/container/static_vector.hpp>

#include "core-lang/thread/steps/context.hpp"

namespace fencepost::steps {

/// What a store has done to one register.
template <class Word>
struct PrivateWrite {
  Value place;  ///< Among all the thread's registers.
  Word before;
  Word after;
};

template <class Word>
using PrivateWrites = boost::container::static_vector<PrivateWrite<Word>, 2>;

/// A store says in `writes` what it has changed.
template <class Domain, class Word = typename Domain::Word>
bool accessPrivate(StepContext<Domain>& step, const Instruction& in, PrivateWrites<Word>& writes) {
  const std::optional<Value> offset = step.need(step.get(in.a));
  if (!offset) return false;
  const Value bytes = in.type.bits / 8U;
  FENCEPOST_ASSERT(bytes <= sizeof(Value));
  if (*offset >= in.detail || bytes > in.detail - *offset) return step.fail(ErrorKind::OutOfBounds);
  const bool stores = in.opcode == Opcode::StorePrivate;
  const Value place = step.thread.frame + in.second.get();
  if (!Domain::isSymbolic && bytes == 8 && *offset % 8 == 0) {
    // A whole word is moved without arithmetic, so a domain that follows pointers sees that it stays one.
    Word& cell = step.at(in.second, *offset / 8);
    const Word old = cell;
    if (stores) writes.push_back({place + *offset / 8, old, cell = step.get(in.b)});
    return step.define(in, old);
  }
  const auto bytesOf = [&](Word word, Value first, Value count) {
    return step.domain.convert({.bits = static_cast<std::uint8_t>(8 * count), .isSigned = false},
                               step.apply(Operator::ShiftRight, word, step.number(8 * first)));
  };
  const auto shifted = [&](Word word, Value by) {
    return step.apply(Operator::ShiftLeft, word, step.number(8 * by));
  };
  Word loaded = step.number(0);
  for (Value done = 0; done < bytes;) {
    const Value first = (*offset + done) % 8;
    const Value count = std::min(bytes - done, 8 - first);
    Word& cell = step.at(in.second, (*offset + done) / 8);
    const Word old = bytesOf(cell, first, count);
    if (stores) {
      const Word fresh = step.domain.after(step.get(in.a), bytesOf(step.get(in.b), done, count));
      const Word changed =
          step.apply(Operator::Xor, cell, shifted(step.apply(Operator::Xor, old, fresh), first));
      writes.push_back({place + (*offset + done) / 8, cell, changed});
      cell = changed;
    }
    loaded = step.apply(Operator::Or, loaded, shifted(old, done));
    done += count;
  }
  return step.define(in, step.domain.after(step.get(in.a), loaded));
}

}  // namespace fencepost::steps
