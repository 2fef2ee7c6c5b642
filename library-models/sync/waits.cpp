// `wait` on an atomic. Whether it can sleep for ever is decided in execution/notifications.hpp.
#include "library-models/primitives.hpp"

namespace fencepost::runtime {
namespace {

template <class T>
T look(const T* atomic, int order, bool again) {
  const auto announce = [=] { again ? sleeps(atomic) : beginsWait(atomic); };
  switch (order) {
    case __ATOMIC_RELAXED: return announce(), __atomic_load_n(atomic, __ATOMIC_RELAXED);
    case __ATOMIC_CONSUME:
    case __ATOMIC_ACQUIRE: return announce(), __atomic_load_n(atomic, __ATOMIC_ACQUIRE);
    case __ATOMIC_SEQ_CST: return announce(), __atomic_load_n(atomic, __ATOMIC_SEQ_CST);
    default: halt(ErrorKind::InvalidOrder);
  }
}

template <class T>
void waitWhile(const T* atomic, T old, int order) {
  // A wait that has slept may have taken the one wake-up of a `notify_one`. That is a lasting effect, so it
  // has to show. Without `notify_one`, it makes no difference whether a wait that returned has slept.
  if (notifiesOne) {
    if (look(atomic, order, false) != old) return;
    progress();
  }
  while (look(atomic, order, true) == old) {
  }
}

}  // namespace

#define WAITS(T, bits)                                                                  \
  MODEL("__fencepost_wait" #bits, void wait##bits(const T* atomic, T old, int order)) { \
    waitWhile(atomic, old, order);                                                      \
  }

WAITS(Byte, 8)
WAITS(unsigned short, 16)
WAITS(unsigned, 32)
WAITS(Word, 64)

}  // namespace fencepost::runtime
