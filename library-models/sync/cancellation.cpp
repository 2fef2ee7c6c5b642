// `pthread_cancel`, deferred. A request is a relaxed store, since POSIX does not promise that it orders
// anything. In a program that cancels, each wait that is a cancellation point also watches for one.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

constexpr unsigned mostThreads = 128;

int requests[mostThreads] __asm__("cancellation");
int ends[mostThreads] __asm__("end of thread");
thread_local int isDisabled = 0;

unsigned numberOf(Handle thread) { return static_cast<unsigned>(thread); }

}  // namespace

bool isCancelled() {
  return isDisabled == 0 && numberOf(self()) < mostThreads &&
         __atomic_load_n(&requests[numberOf(self())], __ATOMIC_RELAXED) != 0;
}

void actOnCancellation() {
  isDisabled = 1;
  exitThread(reinterpret_cast<Byte*>(-1));
}

void optionalCancellationPoint() {
  if (!cancels || !isCancelled()) return;
  shownAs(nullptr, "cancelled|not cancelled here");
  if (chooseSpuriously(2) == 0) actOnCancellation();
}

void announceEnd() {
  if (numberOf(self()) < mostThreads) __atomic_store_n(&ends[numberOf(self())], 1, __ATOMIC_RELAXED);
}

void awaitOrCancel(Handle thread) {
  if (numberOf(thread) >= mostThreads || thread == self() || numberOf(thread) == 0)
    return cancellationPoint();
  do cancellationPoint();
  while (__atomic_load_n(&ends[numberOf(thread)], __ATOMIC_RELAXED) == 0);
}

MODEL("pthread_cancel", int cancelThread(Handle thread)) {
  check(thread >> 32U == threadIds, ErrorKind::InvalidArgument);
  if (numberOf(thread) >= mostThreads)
    refuseUse("only the main thread and those that it has started can be cancelled");
  return __atomic_store_n(&requests[numberOf(thread)], 1, __ATOMIC_RELAXED), 0;
}

MODEL("pthread_testcancel", void testForCancellation()) { cancellationPoint(); }

MODEL("pthread_setcancelstate", int allowCancellation(int disables, int* before)) {
  if (disables != 0 && disables != 1) return error::invalid;
  if (before != nullptr) *before = isDisabled;
  return isDisabled = disables, 0;
}

MODEL("pthread_setcanceltype", int chooseCancellation(int isAsynchronous, int* before)) {
  if (isAsynchronous != 0 && isAsynchronous != 1) return error::invalid;
  if (cancels && isAsynchronous != 0)
    refuseUse("asynchronous cancellation is not modelled; use the deferred kind");
  if (before != nullptr) *before = 0;
  return 0;
}

}  // namespace fencepost::runtime
