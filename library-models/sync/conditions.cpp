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

  Waiters waiters() { return Waiters(this); }

  /// All who wait at one time must use one mutex.
  void enter(Mutex* mutex) {
    const Mutex* last = __atomic_exchange_n(ghostOf<Mutex*>(this, 102), mutex, __ATOMIC_RELAXED);
    check(!waiters().enter() || last == mutex, ErrorKind::TwoMutexes);
  }
};

namespace {

void waitOn(Condition* condition, Mutex* mutex, bool strictly) {
  shownAs(condition, "wait on");
  condition->status.requireAlive();
  shownAs(nullptr, "spurious wake-up");
  const bool spurious = wakesSpuriously();
  if (!spurious) condition->enter(mutex);
  leaveMutex(mutex);
  while (!spurious && !condition->waiters().takeToken()) {
  }
  reenterMutex(mutex, strictly);
}

/// A thread that times out is never among the waiters: it makes no difference when it gave up.
int waitBefore(Condition* condition, Mutex* mutex, const Time& deadline) {
  if (refusesWait(mutex)) return error::notPermitted;
  if (!deadline.isValid()) return error::invalid;
  if (deadline.isEndless()) return waitOn(condition, mutex, false), 0;
  shownAs(condition, "wait on");
  condition->status.requireAlive();
  shownAs(nullptr, "time-out|spurious wake-up|time-out just after a notification");
  const TimedOutcome outcome = timedWait();
  const bool notified = outcome == TimedOutcome::Notified || outcome == TimedOutcome::NotifiedLate;
  if (notified) condition->enter(mutex);
  leaveMutex(mutex);
  if (outcome == TimedOutcome::RedundantTimeout) poll();
  if (notified) assume(condition->waiters().takeToken());
  if (outcome != TimedOutcome::Notified && outcome != TimedOutcome::Spurious) timeOut(deadline);
  reenterMutex(mutex, false);
  return notified || outcome == TimedOutcome::Spurious ? 0 : error::timedOut;
}

int wake(Condition* condition, bool all) {
  shownAs(condition, all ? "notify_all" : "notify_one");
  condition->status.requireAlive();
  condition->waiters().wake(all);
  return 0;
}

int destroyCondition(Condition* condition) {
  condition->status.requireAlive();
  condition->status.destroy();
  check(condition->waiters().isEmpty(), ErrorKind::DestroyedInUse);
  return 0;
}

}  // namespace

MODEL("pthread_cond_init", int initialiseConditionPosix(Condition* condition, const Byte* attributes)) {
  if (attributes != nullptr) readBytes(attributes, sizeof(int));
  return condition->status.initialise(), 0;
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
  return waitBefore(condition, mutex, *deadline);
}
MODEL("pthread_cond_clockwait",
      int waitBeforeOn(Condition* condition, Mutex* mutex, int /*clock*/, const Time* deadline)) {
  return waitBefore(condition, mutex, *deadline);
}

MODEL("cnd_timedwait", int waitBeforeC11(Condition* condition, Mutex* mutex, const Time* deadline)) {
  return waitBefore(condition, mutex, *deadline) == 0 ? 0 : timedOutC11;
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
