// Linux's `futex` call.
#include "library-models/sync/waiters.hpp"

namespace fencepost::runtime {
namespace {

#ifdef __x86_64__
constexpr long futexCall = 202;
constexpr long threadIdCall = 186;
#else
constexpr long futexCall = 98;
constexpr long threadIdCall = 178;
#endif

enum Operation : int { Wait = 0, Wake = 1, WaitForBits = 9, WakeBits = 10 };
constexpr int operationBits = 127;

/// The kernel compares the word and starts to sleep in one step, against every wake-up. Its lock for that
/// orders the callers too.
int* kernelLock(int* word) { return ghostOf<int>(word, 100); }

bool differs(const int* word, int expected) {
  shownAs(word, "futex wait on");
  return __atomic_load_n(word, __ATOMIC_RELAXED) != expected;
}

long sleepOn(int* word, int expected, const Time* limit, bool isDeadline) {
  if (limit != nullptr && limit->isEndless()) limit = nullptr;
  if (limit != nullptr && choose(2) == 1) {
    if (differs(word, expected)) return failWith(error::tryAgain);
    isDeadline ? static_cast<void>(timeOut(*limit)) : passTime(limit->total());
    return failWith(error::timedOut);
  }
  shownAs(nullptr, "spurious wake-up");
  if (wakesSpuriously()) return differs(word, expected) ? failWith(error::tryAgain) : 0;
  const Waiters waiters(word);
  lock(kernelLock(word));
  const bool late = differs(word, expected);
  if (!late) waiters.enter();
  unlock(kernelLock(word));
  if (late) return failWith(error::tryAgain);
  if (limit != nullptr) return assume(waiters.takeToken()), 0;
  while (!waiters.takeToken()) {
  }
  return 0;
}

long wakeUp(int* word, int most) {
  const Waiters waiters(word);
  shownAs(word, "futex wake");
  lock(kernelLock(word));
  int woken = most >= 64 ? waiters.wake(true) : 0;
  while (most < 64 && woken < most && waiters.wake(false) != 0) ++woken;
  unlock(kernelLock(word));
  return woken;
}

}  // namespace

MODEL("gettid", int threadId()) { return 1000 + static_cast<int>(self() % 0x400000); }

// passes/variadics.hpp gives it fixed arguments, so that the number of the call is known early.
MODEL("__fencepost_syscall", long callSystem(long number, int* word, long operation, long value,
                                             const Time* limit, long /*other*/, long bits)) {
  if (number == threadIdCall) return threadId();
  if (number != futexCall) refuseUse("of the system calls, only futex and gettid are modelled");
  const auto kind = static_cast<int>(operation & operationBits);
  if ((kind == WaitForBits || kind == WakeBits) && static_cast<int>(bits) != -1)
    refuse("a futex operation on only some bits is not modelled");
  if (kind == Wait || kind == WaitForBits)
    return sleepOn(word, static_cast<int>(value), limit, kind == WaitForBits);
  if (kind != Wake && kind != WakeBits)
    refuseUse("of the futex operations, only waiting and waking are modelled");
  return wakeUp(word, static_cast<int>(value));
}

}  // namespace fencepost::runtime
