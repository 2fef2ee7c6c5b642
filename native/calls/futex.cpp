// `syscall`, for `futex` and `membarrier`. A wake-up synchronises with the wait that it ends, as in the
// kernel.
#include <cerrno>
#include <linux/futex.h>
#include <sys/syscall.h>

#include "native/calls/blocking.hpp"
#include "native/interpose.hpp"

namespace fencepost::native {
namespace {

struct FutexCall {
  std::uint32_t* word;
  int operation;
  std::uint32_t value;
  long timeOrCount;
  std::uint32_t* otherWord;
  std::uint32_t third;

  int command() const { return operation & FUTEX_CMD_MASK; }
  std::uint32_t channels() const {
    return command() == FUTEX_WAIT_BITSET || command() == FUTEX_WAKE_BITSET ? third : ~0U;
  }
};

/// Whether another process can see the memory.
bool isSharedMemory(Address address) {
  return std::ranges::any_of(runtime().sharedPages, [&](Bytes pages) { return pages.contains(address); });
}

long waitOnFutex(const Entry& entry, const FutexCall& call) {
  Runtime& state = runtime();
  const Address object = addressOf(call.word);
  const Until until{std::bit_cast<const timespec*>(call.timeOrCount),
                    (call.operation & FUTEX_CLOCK_REALTIME) != 0 ? CLOCK_REALTIME : CLOCK_MONOTONIC};
  if (!until.isValid() || (until.time != nullptr && until.time->tv_sec < 0)) return -EINVAL;
  const Duration deadline = call.command() == FUTEX_WAIT && until.time != nullptr
                                ? state.scheduler.deadlineAfter(durationOf(*until.time))
                                : until.deadline();
  const std::uint32_t latest = std::atomic_ref(*call.word);
  if (isChecked(entry.thread().lastCall))
    state.atomics.loadLatest({entry.thread(), {object, sizeof latest}, entry.site(), latest}, Order::Relaxed);
  if (latest != call.value) return -EAGAIN;
  const bool isShared = (call.operation & FUTEX_PRIVATE_FLAG) == 0 && isSharedMemory(object);
  const Wake wake = blockOrPoll(entry, {Wait::For::Futex, object, deadline, call.channels()}, isShared);
  if (wake == Wake::Woken) entry.acquire(entry.thread().wait.object);
  return wake == Wake::Woken ? 0 : wake == Wake::TimedOut ? -ETIMEDOUT : -EINTR;
}

long wakeFutex(const Entry& entry, std::uint32_t* word, long most, std::uint32_t channels = ~0U) {
  const int count = static_cast<int>(most);
  const Thread* longest = runtime().scheduler.longestWaiting(addressOf(word), channels);
  const int woken = runtime().scheduler.wake(addressOf(word),
                                             count > 0 ? count : std::numeric_limits<int>::max(), channels);
  if (woken > 0) entry.release(addressOf(word));
  if (longest != nullptr && longest->state == Thread::State::Blocked)
    runtime().reporter.spurious(entry.thread(), entry.site(), addressOf(word),
                                "a futex wake passed over the oldest sleeper, which futex(2) allows and "
                                "Linux avoids at equal priority");
  return woken;
}

}  // namespace

EXPORTED(long, syscall, long number, long a, long b, long c, long d, long e, long f) {
  const auto inKernel = [&] { return NEXT(syscall)(number, a, b, c, d, e, f); };
  if (number == SYS_membarrier) {
    if (const Entry entry{CALLER}) runtime().atomics.flush();
  }
  if (number == SYS_clock_gettime)
    return clock_gettime(static_cast<clockid_t>(a), std::bit_cast<timespec*>(b));
  if (number == SYS_sched_yield) yieldThread(CALLER);
  if (number != SYS_futex) return inKernel();

  const FutexCall call{std::bit_cast<std::uint32_t*>(a), static_cast<int>(b),
                       static_cast<std::uint32_t>(c),    d,
                       std::bit_cast<std::uint32_t*>(e), static_cast<std::uint32_t>(f)};
  const int command = call.command();
  long result = 0;
  const bool waits = command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET;
  if (const Entry entry{CALLER}) {
    entry.step({bytesAt(call.word, sizeof *call.word), true});
    if (waits) result = waitOnFutex(entry, call);
    if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)
      result = wakeFutex(entry, call.word, c, call.channels());
    // Any waiter must put up with an early wake-up, so waking all stands for moving or choosing some.
    if (command == FUTEX_REQUEUE || command == FUTEX_CMP_REQUEUE || command == FUTEX_WAKE_OP)
      result = wakeFutex(entry, call.word, 0) +
               (command == FUTEX_WAKE_OP ? wakeFutex(entry, call.otherWord, 0) : 0);
    if (command == FUTEX_WAKE_OP) return result + systemCall(number, a, b, c, d, e, f);
  } else {
    if (theRuntime != nullptr) runtime().scheduler.nudge();
    return inKernel();
  }
  if (waits) return failWith(static_cast<int>(-result));
  // The kernel has the waiters of other processes, and the locks that inherit priorities.
  const long others = inKernel();
  return others < 0 ? others : result + others;
}

}  // namespace fencepost::native
