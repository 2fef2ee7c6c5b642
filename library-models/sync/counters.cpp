// Semaphores, latches and barriers. include/ has the C++ classes that call these.
//
// Each operation is one event on a count. One that must wait is tried until it succeeds. Its failures are
// spins, so an execution that goes on has only the success.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

struct Semaphore {
  int count;
  Status status;
};

/// It lies outside the barrier, which may be destroyed as soon as one thread has passed it.
struct BarrierCounts {
  unsigned arrivals;
  unsigned phases;
};

struct Barrier {
  Status status;
  unsigned size;
  BarrierCounts* counts;
  int mayBeFreed;
};

/// How many threads have left a barrier, of those that came as number `place` of their phase.
inline unsigned* departures(BarrierCounts* counts, unsigned place) {
  return ghostOf<unsigned>(counts, place);
}

/// A `std::barrier`.
struct Phases {
  static constexpr Word dropOne = Word{1} << 20;
  static constexpr Word phaseOne = Word{1} << 40;
  /// From the lowest bits: the arrivals that are missing, the threads that have dropped out, and the phase.
  Word arrivals;
  unsigned expected;
  unsigned completed;
};

MODEL("__fencepost_semaphore_acquire", void acquirePermit(int* count)) {
  do shownAs(count, "acquire");
  while (countDown(count) == 0);
}

// A failure orders nothing, so it has to be possible without an acquire.
MODEL("__fencepost_semaphore_try", bool tryPermit(int* count)) {
  shownAs(count, "try to acquire");
  return __atomic_load_n(count, __ATOMIC_RELAXED) != 0 && countDown(count) != 0;
}

MODEL("__fencepost_semaphore_try_weakly", bool tryPermitWeakly(int* count)) {
  const bool taken = tryPermit(count);
  noteCaveat(taken, Caveat::TryLock);
  return taken;
}

MODEL("__fencepost_semaphore_release", void releasePermits(int* count, long permits, long most)) {
  shownAs(count, "release");
  const long before = __atomic_fetch_add(count, static_cast<int>(permits), __ATOMIC_RELEASE);
  check(permits >= 0 && permits <= most - before, ErrorKind::CounterRange);
}

MODEL("__fencepost_require_count", void requireCount(bool inRange)) {
  check(inRange, ErrorKind::CounterRange);
}

MODEL("sem_init", int initialiseSemaphore(Semaphore* semaphore, int /*shared*/, unsigned permits)) {
  if (permits > __INT_MAX__) return failWith(error::invalid);
  semaphore->status.initialise();
  semaphore->count = static_cast<int>(permits);
  return 0;
}

MODEL("sem_destroy", int destroySemaphore(Semaphore* semaphore)) {
  semaphore->status.requireInitialised();
  return semaphore->status.destroy(), 0;
}

MODEL("sem_wait", int waitForSemaphore(Semaphore* semaphore)) {
  semaphore->status.requireInitialised();
  do cancellationPoint(), shownAs(semaphore, "acquire");
  while (countDown(&semaphore->count) == 0);
  return 0;
}

MODEL("sem_trywait", int trySemaphore(Semaphore* semaphore)) {
  semaphore->status.requireInitialised();
  return tryPermit(&semaphore->count) ? 0 : failWith(error::tryAgain);
}

MODEL("sem_clockwait", int waitForSemaphoreOn(Semaphore* semaphore, Clock clock, const Time* deadline)) {
  if (!isForDeadlines(clock)) return failWith(error::invalid);
  if (deadline->isEndless(clock)) return waitForSemaphore(semaphore);
  cancellationPoint();
  semaphore->status.requireInitialised();
  return tryPermit(&semaphore->count) ? 0 : failWith(timeOut(*deadline, clock));
}

MODEL("sem_timedwait", int waitForSemaphoreBefore(Semaphore* semaphore, const Time* deadline)) {
  return waitForSemaphoreOn(semaphore, Clock::Real, deadline);
}

MODEL("sem_post", int postSemaphore(Semaphore* semaphore)) {
  semaphore->status.requireInitialised();
  return releasePermits(&semaphore->count, 1, __INT_MAX__), 0;
}

MODEL("sem_getvalue", int readSemaphore(Semaphore* semaphore, int* permits)) {
  semaphore->status.requireInitialised();
  return *permits = __atomic_load_n(&semaphore->count, __ATOMIC_RELAXED), 0;
}

MODEL("__fencepost_latch_count_down", void countLatchDown(long* count, long steps)) {
  shownAs(count, "count down");
  const long before = __atomic_fetch_sub(count, steps, __ATOMIC_RELEASE);
  check(steps >= 0 && steps <= before, ErrorKind::CounterRange);
}

MODEL("__fencepost_latch_try", bool tryLatch(const long* count)) {
  shownAs(count, "try to wait on");
  return __atomic_load_n(count, __ATOMIC_RELAXED) == 0 && __atomic_load_n(count, __ATOMIC_ACQUIRE) == 0;
}

MODEL("__fencepost_latch_wait", void waitForLatch(const long* count)) {
  do shownAs(count, "wait on");
  while (__atomic_load_n(count, __ATOMIC_ACQUIRE) != 0);
}

MODEL("__fencepost_barrier_arrive",
      unsigned arriveInPhase(Phases* barrier, long steps, bool drops, bool* last)) {
  shownAs(barrier, "arrive at");
  const Word before = __atomic_fetch_add(
      &barrier->arrivals, (drops ? Phases::dropOne : 0) - static_cast<Word>(steps), __ATOMIC_RELEASE);
  const auto missing = static_cast<long>(before % Phases::dropOne);
  check(steps > 0 && steps <= missing, ErrorKind::CounterRange);
  *last = steps == missing;
  // An arrival acquires nothing, but the completion step follows them all.
  if (*last) __atomic_load_n(&barrier->arrivals, __ATOMIC_ACQUIRE);
  return static_cast<unsigned>(before / Phases::phaseOne);
}

MODEL("__fencepost_barrier_complete", void completePhase(Phases* barrier, unsigned phase)) {
  const Word dropped =
      __atomic_load_n(&barrier->arrivals, __ATOMIC_RELAXED) % Phases::phaseOne / Phases::dropOne;
  __atomic_fetch_add(&barrier->arrivals, Phases::phaseOne + barrier->expected - dropped, __ATOMIC_RELAXED);
  __atomic_store_n(&barrier->completed, phase + 1, __ATOMIC_RELEASE);
}

MODEL("__fencepost_barrier_wait", void waitForPhase(const Phases* barrier, unsigned phase)) {
  do shownAs(barrier, "wait on");
  while (__atomic_load_n(&barrier->completed, __ATOMIC_ACQUIRE) <= phase);
}

MODEL("pthread_barrier_init",
      int initialiseBarrier(Barrier* barrier, const Byte* attributes, unsigned size)) {
  if (attributes != nullptr) readBytes(attributes, sizeof(int));
  if (size == 0) return error::invalid;
  barrier->status.initialise();
  barrier->size = size;
  auto* counts = reinterpret_cast<BarrierCounts*>(allocate(sizeof(BarrierCounts), 8, AllocationKind::Malloc));
  counts->arrivals = counts->phases = 0;
  barrier->counts = counts;
  barrier->mayBeFreed = isStatic(barrier) ? 0 : 1;
  return 0;
}

MODEL("pthread_barrier_destroy", int destroyBarrier(Barrier* barrier)) {
  barrier->status.requireInitialised();
  const unsigned size = barrier->size;
  BarrierCounts* counts = barrier->counts;
  const unsigned arrivals = __atomic_load_n(&counts->arrivals, __ATOMIC_RELAXED);
  check(arrivals % size == 0, ErrorKind::DestroyedInUse);
  const unsigned places = arrivals != 0 && barrier->mayBeFreed != 0 ? size : 0;
  for (unsigned place = 0; place < places; ++place) {
    while (__atomic_load_n(departures(counts, place), __ATOMIC_ACQUIRE) < arrivals / size) {
    }
  }
  barrier->status.destroy();
  return 0;
}

namespace {

/// Gives whether the thread came last. If nobody asks that, the order of the arrivals does not matter.
template <bool isAsked>
bool passBarrier(Barrier* barrier) {
  shownAs(barrier, "arrive at");
  barrier->status.requireInitialised();
  const unsigned size = barrier->size;
  BarrierCounts* counts = barrier->counts;
  const bool mayBeFreed = barrier->mayBeFreed != 0;
  if (!isAsked) commutes(counts, size);
  const unsigned earlier = __atomic_fetch_add(&counts->arrivals, 1, __ATOMIC_ACQ_REL);
  const bool isLast = (earlier + 1) % size == 0;
  if (isLast) {
    if (!isAsked) commutes(counts, 0);
    __atomic_fetch_add(&counts->phases, 1, __ATOMIC_RELEASE);
  } else {
    do {
      if (!isAsked) commutes(counts, 0);
    } while (__atomic_load_n(&counts->phases, __ATOMIC_ACQUIRE) <= earlier / size);
  }
  // A thread still uses the barrier on its way out. Destroying it waits for that, and freeing it does not.
  if (mayBeFreed) {
    shownAs(barrier, "leave");
    barrier->status.requireInitialised();
    __atomic_fetch_add(departures(counts, earlier % size), 1, __ATOMIC_RELEASE);
  }
  return isLast;
}

}  // namespace

MODEL("pthread_barrier_wait", int waitAtBarrier(Barrier* barrier)) {
  constexpr int serialThread = -1;
  return passBarrier<true>(barrier) ? serialThread : 0;
}

/// Stands for the calls whose result is not used.
MODEL("__fencepost_barrier_pass", int waitAtBarrierBlindly(Barrier* barrier)) {
  return passBarrier<false>(barrier), 0;
}

}  // namespace fencepost::runtime
