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
constexpr int privateFlag = 128;
constexpr int realClockFlag = 256;

/// The kernel compares the word and starts to sleep in one step, against every wake-up. Its lock for that
/// orders the callers too.
int* kernelLock(int* word) { return ghostOf<int>(word, 100); }

bool differs(const int* word, int expected) {
  shownAs(word, "futex wait on");
  return __atomic_load_n(word, __ATOMIC_RELAXED) != expected;
}

/// A private wake-up reaches only private waits, and a shared one only shared waits.
Waiters waitersOn(int* word, long operation) { return Waiters(word, (operation & privateFlag) == 0); }

/// False if the word is not as expected.
bool enter(const Waiters& waiters, int* word, int expected) {
  lock(kernelLock(word));
  const bool late = differs(word, expected);
  if (!late) waiters.enter();
  unlock(kernelLock(word));
  return !late;
}

bool isWokenInTime(const Waiters& waiters, int* word) {
  lock(kernelLock(word));
  const bool woken = waiters.leave();
  unlock(kernelLock(word));
  return woken;
}

long sleepOn(int* word, long operation, int expected, const Time* limit) {
  const Clock clock = (operation & realClockFlag) != 0 ? Clock::Real : Clock::Monotonic;
  const bool isDeadline = (operation & operationBits) == WaitForBits;
  if (limit != nullptr && !(isDeadline ? limit->isValid() && limit->seconds >= 0 : limit->isValidDuration()))
    return failWith(error::invalid);
  if (limit != nullptr && limit->isEndless(isDeadline ? clock : Clock::Process)) limit = nullptr;
  shownAs(nullptr, "|spurious wake-up");
  if (wakesSpuriously()) return differs(word, expected) ? failWith(error::tryAgain) : 0;
  const Waiters waiters = waitersOn(word, operation);
  const bool joins = limit == nullptr || joinsWaiters();
  if (joins ? !enter(waiters, word, expected) : differs(word, expected)) return failWith(error::tryAgain);
  if (limit == nullptr) return waiters.sleep(), 0;
  if (joins && isWokenInTime(waiters, word)) return 0;
  isDeadline ? static_cast<void>(timeOut(*limit, clock)) : passTime(limit->total());
  return failWith(error::timedOut);
}

long wakeUp(int* word, long operation, int most) {
  const Waiters waiters = waitersOn(word, operation);
  shownAs(word, "futex wake");
  lock(kernelLock(word));
  int woken = most >= 64 ? waiters.wake(true) : 0;
  // Linux wakes one even if it is asked for none.
  while (most < 64 && (woken < most || woken == 0) && waiters.wake(false) != 0) ++woken;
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
  if (kind == Wait || kind == WaitForBits) return sleepOn(word, operation, static_cast<int>(value), limit);
  if (kind != Wake && kind != WakeBits)
    refuseUse("of the futex operations, only waiting and waking are modelled");
  return wakeUp(word, operation, static_cast<int>(value));
}

}  // namespace fencepost::runtime
