// Condition variables. Only the mutex orders anything.
#include "library-models/sync/waiters.hpp"

namespace fencepost::runtime {

/// A `std::unique_lock`.
struct Guard {
  Mutex* mutex;
  bool owns;
};

struct Condition {
  Status status;
  Clock clock;

  Waiters waiters() { return Waiters(this); }

  /// All who wait at one time must use one mutex, which this gives up.
  void enter(Mutex* mutex, bool mayBeFreed) {
    const Mutex* last = __atomic_exchange_n(ghostOf<Mutex*>(this, 102), mutex, __ATOMIC_RELAXED);
    check(!waiters().enter() || last == mutex, ErrorKind::TwoMutexes);
    if (!mayBeFreed) return leaveMutex(mutex);
    // A waiter still uses the object after that. Destroying it waits for such uses, and freeing it does not.
    const Word place = Waiters::ownPlace();
    __atomic_fetch_or(users(), Word{1} << place, __ATOMIC_RELAXED);
    __atomic_store_n(isUsedFrom(place), 1, __ATOMIC_RELAXED);
    leaveMutex(mutex);
    status.requireAlive();
    __atomic_store_n(isUsedFrom(place), 0, __ATOMIC_RELEASE);
  }

  void awaitUsers() {
    for (Word left = __atomic_load_n(users(), __ATOMIC_RELAXED); left != 0; left &= left - 1) {
      while (__atomic_load_n(isUsedFrom(static_cast<Word>(__builtin_ctzl(left))), __ATOMIC_ACQUIRE) != 0) {
      }
    }
  }

 private:
  Word* users() { return ghostOf<Word>(this, 103); }
  int* isUsedFrom(Word place) { return ghostOf<int>(this, 256 + place); }
};

namespace {

/// A `std::condition_variable` is always destroyed.
void waitOn(Condition* condition, Mutex* mutex, bool isStandard) {
  cancellationPoint();
  shownAs(condition, "wait on");
  condition->status.requireAlive();
  shownAs(nullptr, "|spurious wake-up");
  if (wakesSpuriously()) {
    leaveMutex(mutex);
  } else {
    condition->enter(mutex, !isStandard && !isStatic(condition));
    if (!condition->waiters().sleepUnlessCancelled()) reenterMutex(mutex, isStandard), actOnCancellation();
  }
  reenterMutex(mutex, isStandard);
}

/// The time may run out at any moment, so this never sleeps. It is among the waiters until it has the mutex
/// again, and whoever takes it out by then has woken it.
int waitBefore(Condition* condition, Mutex* mutex, const Time& deadline, Clock clock) {
  const bool isStandard = inStandardCall();
  if (refusesWait(mutex)) return error::notPermitted;
  if (!deadline.isValid() || !isForDeadlines(clock)) return error::invalid;
  if (deadline.isEndless(clock)) return waitOn(condition, mutex, isStandard), 0;
  cancellationPoint();
  shownAs(condition, "wait on");
  condition->status.requireAlive();
  const bool joins = joinsWaiters();
  joins ? condition->enter(mutex, !isStandard && !isStatic(condition)) : (leaveMutex(mutex), idle());
  reenterMutex(mutex, isStandard);
  if (joins && condition->waiters().leave()) {
    // The C++ library goes by the clock alone, so to it the last two are one.
    shownAs(nullptr, "|time-out that consumes a notification|time-out just after a notification");
    const Word outcome = choose(isStandard || !readsClocks ? 2 : 3);
    if (outcome != 0) timeOut(deadline, clock);
    return outcome == 1 ? error::timedOut : 0;
  }
  cancellationPoint();
  shownAs(nullptr, "time-out|spurious wake-up");
  return chooseSpuriously(2) != 0 ? 0 : timeOut(deadline, clock);
}

int wake(Condition* condition, bool all) {
  shownAs(condition, all ? "notify_all" : "notify_one");
  condition->status.requireAlive();
  condition->waiters().wake(all);
  return 0;
}

int destroyCondition(Condition* condition) {
  condition->status.requireAlive();
  condition->awaitUsers();
  condition->status.destroy();
  check(condition->waiters().isEmpty(), ErrorKind::DestroyedInUse);
  return 0;
}

}  // namespace

MODEL("pthread_condattr_setclock", int setConditionClock(Clock* attributes, Clock clock)) {
  return isForDeadlines(clock) ? (*attributes = clock, 0) : error::invalid;
}
MODEL("pthread_condattr_getclock", int getConditionClock(const Clock* attributes, Clock* clock)) {
  return *clock = *attributes, 0;
}

MODEL("pthread_cond_init", int initialiseConditionPosix(Condition* condition, const Clock* attributes)) {
  condition->status.initialise();
  condition->clock = attributes == nullptr ? Clock::Real : *attributes;
  return 0;
}
MODEL("pthread_cond_destroy", int destroyConditionPosix(Condition* condition)) {
  return destroyCondition(condition);
}
MODEL("pthread_cond_signal", int wakeOnePosix(Condition* condition)) { return wake(condition, false); }
MODEL("pthread_cond_broadcast", int wakeAllPosix(Condition* condition)) { return wake(condition, true); }
MODEL("pthread_cond_wait", int waitPosix(Condition* condition, Mutex* mutex)) {
  if (refusesWait(mutex)) return error::notPermitted;
  return waitOn(condition, mutex, false), 0;
}

MODEL("pthread_cond_timedwait",
      int waitBeforePosix(Condition* condition, Mutex* mutex, const Time* deadline)) {
  return waitBefore(condition, mutex, *deadline, inStandardCall() ? Clock::Real : condition->clock);
}
MODEL("pthread_cond_clockwait",
      int waitBeforeOn(Condition* condition, Mutex* mutex, Clock clock, const Time* deadline)) {
  return waitBefore(condition, mutex, *deadline, clock);
}

MODEL("cnd_timedwait", int waitBeforeC11(Condition* condition, Mutex* mutex, const Time* deadline)) {
  return resultC11(waitBefore(condition, mutex, *deadline, Clock::Real));
}
MODEL("cnd_init", int initialiseConditionC11(Condition* condition)) {
  return condition->status.initialise(), 0;
}
MODEL("cnd_destroy", void destroyConditionC11(Condition* condition)) { destroyCondition(condition); }
MODEL("cnd_signal", int wakeOneC11(Condition* condition)) { return wake(condition, false); }
MODEL("cnd_broadcast", int wakeAllC11(Condition* condition)) { return wake(condition, true); }
MODEL("cnd_wait", int waitC11(Condition* condition, Mutex* mutex)) {
  return waitOn(condition, mutex, false), 0;
}

MODEL("std::condition_variable::condition_variable()", void constructCondition(Condition* condition)) {
  condition->status.construct();
  condition->clock = Clock::Real;
}
MODEL("std::condition_variable::~condition_variable()", void destructCondition(Condition* condition)) {
  destroyCondition(condition);
}
MODEL("std::notify_all_at_thread_exit(std::condition_variable&, std::unique_lock<std::mutex>)",
      void wakeAtExit(Condition* condition, Guard* guard)) {
  struct Promise {
    Condition* condition;
    Mutex* mutex;
  };
  auto* promise =
      reinterpret_cast<Promise*>(allocate(sizeof(Promise), alignof(Promise), AllocationKind::Malloc));
  promise->condition = condition;
  promise->mutex = guard->mutex;
  guard->owns = false;
  afterThreadDestructors(
      [](Byte* argument) {
        const Promise* kept = reinterpret_cast<Promise*>(argument);
        wake(kept->condition, true);
        leaveMutex(kept->mutex);
      },
      reinterpret_cast<Byte*>(promise));
}
MODEL("std::condition_variable::notify_one()", void wakeOne(Condition* condition)) { wake(condition, false); }
MODEL("std::condition_variable::notify_all()", void wakeAll(Condition* condition)) { wake(condition, true); }
MODEL("std::condition_variable::wait(std::unique_lock<std::mutex>&)",
      void waitWithLock(Condition* condition, Guard* guard)) {
  check(guard->owns, ErrorKind::UnlockNotHeld);
  waitOn(condition, guard->mutex, true);
}

}  // namespace fencepost::runtime
