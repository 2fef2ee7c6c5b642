// `pthread_cancel`, deferred. A request is a relaxed store, since POSIX does not promise that it orders
// anything. In a program that cancels, each wait that is a cancellation point also watches for one.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

// Each thread has a flag beside each of these, in the ghost location that its name selects.
constexpr unsigned side = 2048;
Byte requests[side] __asm__("cancellation");
Byte ends[side] __asm__("end of thread");
thread_local int isDisabled __asm__("state of cancellation") = 0;

int* flagOf(Byte* table, Handle thread) {
  const auto name = static_cast<unsigned>(thread);
  return ghostOf<int>(table + name / side, name % side);
}

}  // namespace

bool isCancelled() {
  return isDisabled == 0 && __atomic_load_n(flagOf(requests, self()), __ATOMIC_RELAXED) != 0;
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

void announce(Handle thread, Milestone reached) {
  if (cancels) __atomic_fetch_or(flagOf(ends, thread), static_cast<int>(reached), __ATOMIC_RELAXED);
}

void awaitOrCancel(Handle thread) {
  if (thread >> 32U != threadIds || thread == self()) return;
  do cancellationPoint();
  while ((__atomic_load_n(flagOf(ends, thread), __ATOMIC_RELAXED) & static_cast<int>(Milestone::Ended)) == 0);
}

MODEL("pthread_cancel", int cancelThread(Handle thread)) {
  check(thread >> 32U == threadIds, ErrorKind::InvalidArgument);
  // The id of a thread that has reached both may be another's by now.
  check(__atomic_load_n(flagOf(ends, thread), __ATOMIC_RELAXED) !=
            (static_cast<int>(Milestone::Ended) | static_cast<int>(Milestone::Released)),
        ErrorKind::InvalidArgument);
  return __atomic_store_n(flagOf(requests, thread), 1, __ATOMIC_RELAXED), 0;
}

// No signal ever arrives.
MODEL("pause", int awaitSignal()) {
  for (supposed(0);;) cancellationPoint();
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
