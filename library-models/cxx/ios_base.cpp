// The members of `std::ios_base` that libstdc++ keeps in its binary. The rest of its streams is its own code:
// see libstdc++/streams.cpp.
#include "library-models/cxx/format.hpp"

namespace fencepost::runtime {

#define IOS_BASE "std::ios_base::"

MODEL(IOS_BASE "ios_base()", void constructFormat(Format* format)) {
  format->exceptions = format->state = format->slotCount = 0;
  format->callbacks = nullptr;
  format->slots = nullptr;
}

MODEL(IOS_BASE "_M_init()", void initialiseFormat(Format* format)) {
  format->precision = 6;
  format->width = 0;
  format->flags = Format::decimalAndSkipping;
}

MODEL(IOS_BASE "~ios_base()", void destroyFormat(Format*)) {}

// No callback can be registered.
MODEL(IOS_BASE "_M_call_callbacks(std::ios_base::event)", void runCallbacks(Format*, int)) {}
MODEL(IOS_BASE "_M_dispose_callbacks()", void dropCallbacks(Format*)) {}
MODEL(IOS_BASE "imbue(std::locale const&)", void setLocale(Word* /*result*/, Format* format, const Word*)) {
  format->locale = 0;
}

MODEL(IOS_BASE "xalloc()", int reserveSlot()) {
  static int reserved = 0;
  return __atomic_fetch_add(&reserved, 1, __ATOMIC_RELAXED);
}

MODEL(IOS_BASE "_M_grow_words(int, bool)", Format::Slot* makeSlots(Format* format, int index, bool)) {
  if (index < 0 || index >= Format::mostSlots) refuse("more than 8 words of a stream's own are not modelled");
  for (Format::Slot& slot : format->ownSlots) slot.pointer = nullptr, slot.number = 0;
  format->slots = format->ownSlots;
  format->slotCount = Format::mostSlots;
  return &format->ownSlots[index];
}

MODEL(IOS_BASE "_M_swap(std::ios_base&)", void swapFormats(Format* one, Format* other)) {
  if (one->slotCount != 0 || other->slotCount != 0)
    refuse("moving a stream that has words of its own is not modelled");
  const auto swap = [&](auto member) {
    const auto kept = one->*member;
    one->*member = other->*member;
    other->*member = kept;
  };
  swap(&Format::precision), swap(&Format::width), swap(&Format::flags), swap(&Format::exceptions),
      swap(&Format::state);
}

MODEL(IOS_BASE "_M_move(std::ios_base&)", void moveFormat(Format* format, Format* from)) {
  if (from->slotCount != 0) refuse("moving a stream that has words of its own is not modelled");
  format->precision = from->precision;
  format->width = from->width;
  format->flags = from->flags;
  format->exceptions = from->exceptions;
  format->state = from->state;
}

MODEL(IOS_BASE "sync_with_stdio(bool)", bool synchroniseStreams(bool wanted)) {
  noteCaveat(!wanted, Caveat::SharedStreams);
  return true;
}

}  // namespace fencepost::runtime
