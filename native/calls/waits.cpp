// Condition variables, semaphores and barriers. A condition variable passes on no happens-before: its mutex
// does.
#include <cerrno>
#include <semaphore.h>

#include "native/calls/blocking.hpp"
#include "native/interpose.hpp"

namespace fencepost::native {
namespace {

// glibc keeps a condition variable's attributes in these bits.
bool isBetweenProcesses(const pthread_cond_t* condition) { return (condition->__data.__wrefs & 1U) != 0; }
clockid_t clockOf(const pthread_cond_t* condition) {
  return (condition->__data.__wrefs & 2U) != 0 ? CLOCK_MONOTONIC : CLOCK_REALTIME;
}

int waitForCondition(const Entry& entry, pthread_cond_t* condition, pthread_mutex_t* mutex, Until until) {
  Runtime& state = runtime();
  const Address object = addressOf(condition);
  if (!until.isValid()) return EINVAL;
  const Duration deadline = until.deadline();
  // A notification that comes just now is lost, unless its sender takes the mutex.
  state.random.oneIn(4) ? state.scheduler.yield(entry.thread()) : entry.step({{object, 1}, true});
  entry.access({object, 1}, Use::AtomicRead);
  if (const int error = unlockMutex(entry, mutex)) return error;
  Wake wake = Wake::Woken;
  if (state.isSpurious && state.random.oneIn(16))
    state.reporter.spurious(entry.thread(), entry.site(), object, "a wait ended spuriously");
  else
    wake = blockOrPoll(entry, {Wait::For::Condition, object, deadline}, isBetweenProcesses(condition));
  if (const int error = lockMutex(entry, mutex, {})) return error;
  return wake == Wake::TimedOut ? ETIMEDOUT : 0;
}

/// glibc's third word, which is 0 for a semaphore of one process.
bool isBetweenProcesses(sem_t* semaphore) { return pointerTo<const int>(addressOf(semaphore))[2] != 0; }

int takeSemaphore(const Entry& entry, sem_t* semaphore, Until until) {
  const Address object = addressOf(semaphore);
  entry.step({{object, 1}, true});
  entry.access({object, 1}, Use::AtomicRead);
  for (std::optional<Duration> deadline; LIBC(sem_trywait)(semaphore) != 0;) {
    ++entry.thread().idleSteps;
    if (until.onlyTries) return EAGAIN;
    if (!until.isValid()) return EINVAL;
    if (!deadline) deadline = until.deadline();
    const Wake wake =
        blockOrPoll(entry, {Wait::For::Semaphore, object, *deadline}, isBetweenProcesses(semaphore));
    if (wake == Wake::TimedOut) return ETIMEDOUT;
    if (wake == Wake::Interrupted && (entry.thread().isCancelled || entry.thread().callFails)) return EINTR;
  }
  entry.acquire(object);
  return 0;
}

int takeSemaphore(sem_t* semaphore, Until until, Pc caller) {
  std::optional<int> error;
  if (!until.onlyTries) pthread_testcancel();
  if (const Entry entry{caller}) error = takeSemaphore(entry, semaphore, until);
  if (!error) {
    if (until.onlyTries) return LIBC(sem_trywait)(semaphore);
    return until.time == nullptr ? LIBC(sem_wait)(semaphore)
                                 : LIBC(sem_clockwait)(semaphore, until.clock, until.time);
  }
  if (*error == EINTR) pthread_testcancel();
  return failWith(*error);
}

}  // namespace

int waitForCondition(pthread_cond_t* condition, pthread_mutex_t* mutex, const timespec* time,
                     std::optional<clockid_t> clock, Pc caller) {
  const Until until{time, clock.value_or(clockOf(condition))};
  std::optional<int> result;
  pthread_testcancel();
  if (const Entry entry{caller}) result = waitForCondition(entry, condition, mutex, until);
  pthread_testcancel();
  if (result) return *result;
  // An unknown thread would miss the scheduler's notifications, so it wakes spuriously.
  LIBC(pthread_mutex_unlock)(mutex);
  std::atomic<std::uint32_t> nobody = 0;
  sleepWhile(nobody, 0, std::chrono::milliseconds(1));
  LIBC(pthread_mutex_lock)(mutex);
  return time != nullptr && realTime(until.clock) >= durationOf(*time) ? ETIMEDOUT : 0;
}

int notifyCondition(pthread_cond_t* condition, bool all, Pc caller) {
  if (const Entry entry{caller}) {
    entry.step({bytesAt(condition, 1), true});
    entry.access(bytesAt(condition, 1), Use::AtomicRead);
    runtime().scheduler.wake(addressOf(condition), all ? std::numeric_limits<int>::max() : 1);
  }
  // For a process that waits without this library.
  return all ? LIBC(pthread_cond_broadcast)(condition) : LIBC(pthread_cond_signal)(condition);
}

EXPORTED(int, pthread_cond_wait, pthread_cond_t* condition, pthread_mutex_t* mutex) {
  return waitForCondition(condition, mutex, nullptr, {}, CALLER);
}
EXPORTED(int, pthread_cond_timedwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
         const timespec* time) {
  return waitForCondition(condition, mutex, time, {}, CALLER);
}
EXPORTED(int, pthread_cond_clockwait, pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
         const timespec* time) {
  return waitForCondition(condition, mutex, time, clock, CALLER);
}
EXPORTED(int, pthread_cond_signal, pthread_cond_t* condition) {
  return notifyCondition(condition, false, CALLER);
}
EXPORTED(int, pthread_cond_broadcast, pthread_cond_t* condition) {
  return notifyCondition(condition, true, CALLER);
}
EXPORTED(int, pthread_cond_init, pthread_cond_t* condition, const pthread_condattr_t* attributes) {
  accessFor(CALLER, bytesAt(condition, 1), Use::Write);
  return NEXT(pthread_cond_init)(condition, attributes);
}
EXPORTED(int, pthread_cond_destroy, pthread_cond_t* condition) {
  if (const Entry entry{CALLER}) entry.access(bytesAt(condition, 1), Use::Write);
  return NEXT(pthread_cond_destroy)(condition);
}

EXPORTED(int, sem_wait, sem_t* semaphore) { return takeSemaphore(semaphore, {}, CALLER); }
EXPORTED(int, sem_trywait, sem_t* semaphore) { return takeSemaphore(semaphore, atOnce, CALLER); }
EXPORTED(int, sem_timedwait, sem_t* semaphore, const timespec* time) {
  return takeSemaphore(semaphore, {time}, CALLER);
}
EXPORTED(int, sem_clockwait, sem_t* semaphore, clockid_t clock, const timespec* time) {
  return takeSemaphore(semaphore, {time, clock}, CALLER);
}
EXPORTED(int, sem_post, sem_t* semaphore) {
  Entry entry(CALLER);
  if (!entry) return afterUnseenRelease(NEXT(sem_post)(semaphore));
  entry.step({bytesAt(semaphore, 1), true});
  entry.access(bytesAt(semaphore, 1), Use::AtomicRead);
  const int result = NEXT(sem_post)(semaphore);
  if (result != 0) entry.setErrno(errno);
  entry.release(addressOf(semaphore));
  runtime().scheduler.wake(addressOf(semaphore));
  return result;
}
EXPORTED(int, sem_getvalue, sem_t* semaphore, int* value) {
  if (const Entry entry{CALLER}) {
    entry.step();
    entry.acquire(addressOf(semaphore));
  }
  return NEXT(sem_getvalue)(semaphore, value);
}
EXPORTED(int, sem_init, sem_t* semaphore, int isShared, unsigned value) {
  if (const Entry entry{CALLER}) runtime().objects.erase(bytesAt(semaphore, 1));
  return NEXT(sem_init)(semaphore, isShared, value);
}

EXPORTED(int, pthread_barrier_init, pthread_barrier_t* barrier, const pthread_barrierattr_t* attributes,
         unsigned parties) {
  int sharing = PTHREAD_PROCESS_PRIVATE;
  if (attributes != nullptr) pthread_barrierattr_getpshared(attributes, &sharing);
  accessFor(CALLER, bytesAt(barrier, 1), Use::Write);
  if (const Entry entry{CALLER})
    runtime().objects[addressOf(barrier)] = {.parties = sharing == PTHREAD_PROCESS_PRIVATE ? parties : 0};
  return NEXT(pthread_barrier_init)(barrier, attributes, parties);
}
EXPORTED(int, pthread_barrier_wait, pthread_barrier_t* barrier) {
  const Address object = addressOf(barrier);
  if (const Entry entry{CALLER}) {
    entry.step({{object, 1}, true});
    entry.access({object, 1}, Use::AtomicRead);
    entry.release(object);
    SyncObject& state = runtime().objects[object];
    if (state.parties != 0) {
      // The last to arrive hands out the clock, since the barrier may be gone or in its next phase by the
      // time that the others run.
      Thread& self = entry.thread();
      state.arrived.push_back(&self);
      if (state.arrived.size() < state.parties) {
        while (!std::exchange(self.hasPassedBarrier, false)) entry.block({Wait::For::Barrier, object});
        return 0;
      }
      for (Thread* thread : std::exchange(state.arrived, {})) {
        thread->clocks.clock.join(state.clock);
        thread->hasPassedBarrier = thread != &self;
      }
      runtime().scheduler.wake(object);
      return PTHREAD_BARRIER_SERIAL_THREAD;
    }
  }
  const int result = NEXT(pthread_barrier_wait)(barrier);
  if (const Entry entry{CALLER}) entry.acquire(object);
  return result;
}

}  // namespace fencepost::native
