// Reader-writer locks. A writer's unlock synchronises with all who lock later, and a reader's only with
// writers. A waiting writer keeps readers out only if the lock was made to prefer writers, as in glibc.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

struct SharedLock {
  static constexpr int writer = -1;
  static constexpr int prefersWriters = 2;
  Status status;
  int holders;  ///< How many readers are in, or `writer`.
  /// Always 0. It passes the writers' releases to readers, who would get each other's too from `holders`. Its
  /// updates lie between those of `holders`, so without load buffering they have the same order.
  int handOver;
  int waitingWriters;  ///< If it prefers them.
  int unused[8];
  int kind;  ///< Where glibc's static initialisers put it.

  bool isWriting() { return holds(&holders, LocksetOp::Ask); }
  bool isReading() { return holds(&handOver, LocksetOp::Ask); }

  bool tryRead(LocksetOp taking) {
    shownAs(this, "lock for reading");
    if (countUp(&holders) < 0) return false;
    __atomic_fetch_add(&handOver, 0, __ATOMIC_ACQUIRE);
    return holds(&handOver, taking), true;
  }

  bool tryWrite(LocksetOp taking) {
    int none = 0;
    shownAs(this, "lock for writing");
    if (!__atomic_compare_exchange_n(&holders, &none, writer, false, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED))
      return false;
    return holds(&holders, taking), true;
  }

  bool hasWaitingWriters() { return __atomic_load_n(&waitingWriters, __ATOMIC_RELAXED) != 0; }

  void endRead() {
    check(holds(&handOver, LocksetOp::Drop), ErrorKind::UnlockNotHeld);
    shownAs(this, "unlock");
    __atomic_fetch_sub(&holders, 1, __ATOMIC_RELEASE);
  }

  void endWrite() {
    check(holds(&holders, LocksetOp::Drop), ErrorKind::UnlockNotHeld);
    __atomic_fetch_add(&handOver, 0, __ATOMIC_RELEASE);
    shownAs(this, "unlock");
    __atomic_exchange_n(&holders, 0, __ATOMIC_RELEASE);
  }
};

namespace {

template <bool writes>
void take(SharedLock* lock, LocksetOp taking) {
  while (!(writes ? lock->tryWrite(taking) : lock->tryRead(taking))) {
  }
}

/// An attempt that fails has no effect, so it may go by a stale value.
template <bool writes>
bool attemptToTake(SharedLock* lock, LocksetOp taking) {
  return writes ? lock->tryWrite(taking)
                : __atomic_load_n(&lock->holders, __ATOMIC_RELAXED) >= 0 && lock->tryRead(taking);
}

/// The timed calls of the C++ library come through those of POSIX.
LocksetOp checkedTaking(SharedLock* lock) {
  if (!inStandardCall()) return LocksetOp::Take;
  check(!lock->isWriting() && !lock->isReading(), ErrorKind::LockedAgain);
  return LocksetOp::TakeStrictly;
}

template <bool writes>
int takePosix(SharedLock* lock) {
  lock->status.requireAlive();
  const LocksetOp taking = checkedTaking(lock);
  if (lock->isWriting()) return error::wouldDeadlock;
  const bool prefersWriters = lock->kind == SharedLock::prefersWriters;
  if (prefersWriters && writes) __atomic_fetch_add(&lock->waitingWriters, 1, __ATOMIC_RELAXED);
  while (prefersWriters && !writes && lock->hasWaitingWriters()) {
  }
  take<writes>(lock, taking);
  if (prefersWriters && writes) __atomic_fetch_sub(&lock->waitingWriters, 1, __ATOMIC_RELAXED);
  return 0;
}

template <bool writes>
int tryToTakePosix(SharedLock* lock, const Time* deadline = nullptr, Clock clock = Clock::Real) {
  if (!isForDeadlines(clock)) return error::invalid;
  if (deadline != nullptr && deadline->isEndless(clock)) return takePosix<writes>(lock);
  lock->status.requireAlive();
  const LocksetOp taking = checkedTaking(lock);
  if (deadline != nullptr && lock->isWriting()) return error::wouldDeadlock;
  const bool prefersWriters = lock->kind == SharedLock::prefersWriters;
  const bool givesWay = !writes && prefersWriters && lock->hasWaitingWriters();
  const bool keepsReadersOut = writes && prefersWriters && deadline != nullptr;
  if (keepsReadersOut) __atomic_fetch_add(&lock->waitingWriters, 1, __ATOMIC_RELAXED);
  const bool taken = !givesWay && attemptToTake<writes>(lock, taking);
  if (keepsReadersOut) __atomic_fetch_sub(&lock->waitingWriters, 1, __ATOMIC_RELAXED);
  if (taken) return 0;
  return deadline == nullptr ? error::busy : timeOut(*deadline, clock);
}

template <bool writes>
void takeStandard(SharedLock* lock) {
  check(!lock->isWriting() && !lock->isReading(), ErrorKind::LockedAgain);
  take<writes>(lock, LocksetOp::TakeStrictly);
}

template <bool writes>
bool tryToTakeStandard(SharedLock* lock) {
  check(!lock->isWriting() && !lock->isReading(), ErrorKind::LockedAgain);
  const bool taken = attemptToTake<writes>(lock, LocksetOp::TakeStrictly);
  noteCaveat(taken, Caveat::TryLock);
  return taken;
}

}  // namespace

MODEL("pthread_rwlockattr_setkind_np", int setSharedLockKind(int* attributes, int kind)) {
  return kind < 0 || kind > SharedLock::prefersWriters ? error::invalid : (*attributes = kind, 0);
}
MODEL("pthread_rwlockattr_getkind_np", int getSharedLockKind(const int* attributes, int* kind)) {
  return *kind = *attributes, 0;
}

MODEL("pthread_rwlock_init", int initialiseSharedLock(SharedLock* lock, const int* attributes)) {
  lock->status.initialise();
  lock->kind = attributes == nullptr ? 0 : *attributes;
  return lock->holders = lock->handOver = lock->waitingWriters = 0;
}

MODEL("pthread_rwlock_destroy", int destroySharedLock(SharedLock* lock)) {
  lock->status.requireAlive();
  check(lock->holders == 0, ErrorKind::DestroyedInUse);
  return lock->status.destroy(), 0;
}

MODEL("pthread_rwlock_unlock", int unlockSharedLock(SharedLock* lock)) {
  return lock->isWriting() ? lock->endWrite() : lock->endRead(), 0;
}

#define POSIX_LOCKS(kind, writes)                                                                 \
  MODEL("pthread_rwlock_" #kind, int kind(SharedLock* lock)) { return takePosix<writes>(lock); }  \
  MODEL("pthread_rwlock_try" #kind, int kind##Now(SharedLock* lock)) {                            \
    return tryToTakePosix<writes>(lock);                                                          \
  }                                                                                               \
  MODEL("pthread_rwlock_timed" #kind, int kind##Before(SharedLock* lock, const Time* deadline)) { \
    return tryToTakePosix<writes>(lock, deadline);                                                \
  }                                                                                               \
  MODEL("pthread_rwlock_clock" #kind,                                                             \
        int kind##BeforeOn(SharedLock* lock, Clock clock, const Time* deadline)) {                \
    return tryToTakePosix<writes>(lock, deadline, clock);                                         \
  }

POSIX_LOCKS(rdlock, false)
POSIX_LOCKS(wrlock, true)

#define STANDARD_LOCKS(type, name)                                                                       \
  MODEL(type "::lock()", void lock##name(SharedLock* lock)) { takeStandard<true>(lock); }                \
  MODEL(type "::lock_shared()", void share##name(SharedLock* lock)) { takeStandard<false>(lock); }       \
  MODEL(type "::try_lock()", bool try##name(SharedLock* lock)) { return tryToTakeStandard<true>(lock); } \
  MODEL(type "::try_lock_shared()", bool tryToShare##name(SharedLock* lock)) {                           \
    return tryToTakeStandard<false>(lock);                                                               \
  }                                                                                                      \
  MODEL(type "::unlock()", void unlock##name(SharedLock* lock)) { lock->endWrite(); }                    \
  MODEL(type "::unlock_shared()", void unshare##name(SharedLock* lock)) { lock->endRead(); }

STANDARD_LOCKS("std::shared_mutex", Untimed)
STANDARD_LOCKS("std::shared_timed_mutex", Timed)

}  // namespace fencepost::runtime
