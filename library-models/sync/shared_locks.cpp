// Reader-writer locks. A writer's unlock synchronises with all who lock later, and a reader's only with
// writers. A waiting writer never keeps readers out, as in glibc.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

struct SharedLock {
  static constexpr int writer = -__INT_MAX__ - 1;
  static constexpr int prefersWriters = 2;
  Status status;
  int entries;  ///< How often a reader has come in, and `writer` while one is in.
  int exits;    ///< How often a reader has left.
  int unused[9];
  int kind;  ///< Where glibc's static initialisers put it.

  bool isWriting() { return holds(&entries, LocksetOp::Ask); }
  bool isReading() { return holds(&exits, LocksetOp::Ask); }

  bool tryRead(LocksetOp taking) {
    shownAs(this, "lock for reading");
    if (countUp(&entries) < 0) return false;
    return holds(&exits, taking), true;
  }

  bool tryWrite(LocksetOp taking) {
    int left = __atomic_load_n(&exits, __ATOMIC_ACQUIRE);
    shownAs(this, "lock for writing");
    if (!__atomic_compare_exchange_n(&entries, &left, left | writer, false, __ATOMIC_ACQUIRE,
                                     __ATOMIC_RELAXED))
      return false;
    return holds(&entries, taking), true;
  }

  /// A failure orders nothing, so it has to be possible without an acquire.
  bool mayRead() { return __atomic_load_n(&entries, __ATOMIC_RELAXED) >= 0; }
  bool mayWrite() {
    return __atomic_load_n(&entries, __ATOMIC_RELAXED) == __atomic_load_n(&exits, __ATOMIC_RELAXED);
  }

  void endRead() {
    check(holds(&exits, LocksetOp::Drop), ErrorKind::UnlockNotHeld);
    shownAs(this, "unlock");
    __atomic_fetch_add(&exits, 1, __ATOMIC_RELEASE);
  }

  void endWrite() {
    check(holds(&entries, LocksetOp::Drop), ErrorKind::UnlockNotHeld);
    shownAs(this, "unlock");
    __atomic_fetch_and(&entries, ~writer, __ATOMIC_RELEASE);
  }
};

namespace {

template <bool writes>
void take(SharedLock* lock, LocksetOp taking) {
  while (!(writes ? lock->tryWrite(taking) : lock->tryRead(taking))) {
  }
}

template <bool writes>
bool attemptToTake(SharedLock* lock, LocksetOp taking) {
  return writes ? lock->mayWrite() && lock->tryWrite(taking) : lock->mayRead() && lock->tryRead(taking);
}

template <bool writes>
int takePosix(SharedLock* lock) {
  lock->status.requireAlive();
  if (lock->isWriting()) return error::wouldDeadlock;
  if (!writes && lock->isReading() && lock->kind == SharedLock::prefersWriters)
    refuse("reading again under a lock that prefers writers is not modelled: it can deadlock");
  return take<writes>(lock, LocksetOp::Take), 0;
}

template <bool writes>
int tryToTakePosix(SharedLock* lock, const Time* deadline) {
  if (deadline != nullptr && deadline->isEndless()) return takePosix<writes>(lock);
  lock->status.requireAlive();
  if (attemptToTake<writes>(lock, LocksetOp::Take)) return 0;
  return deadline == nullptr ? error::busy : timeOut(*deadline);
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

MODEL("pthread_rwlock_init", int initialiseSharedLock(SharedLock* lock, const Byte* attributes)) {
  if (attributes != nullptr) readBytes(attributes, sizeof(int));
  lock->status.initialise();
  return lock->entries = lock->exits = lock->kind = 0;
}

MODEL("pthread_rwlock_destroy", int destroySharedLock(SharedLock* lock)) {
  lock->status.requireAlive();
  check(lock->entries == lock->exits, ErrorKind::DestroyedInUse);
  return lock->status.destroy(), 0;
}

MODEL("pthread_rwlock_unlock", int unlockSharedLock(SharedLock* lock)) {
  return lock->isWriting() ? lock->endWrite() : lock->endRead(), 0;
}

#define POSIX_LOCKS(kind, writes)                                                                        \
  MODEL("pthread_rwlock_" #kind, int kind(SharedLock* lock)) { return takePosix<writes>(lock); }         \
  MODEL("pthread_rwlock_try" #kind, int kind##Now(SharedLock* lock)) {                                   \
    return tryToTakePosix<writes>(lock, nullptr);                                                        \
  }                                                                                                      \
  MODEL("pthread_rwlock_timed" #kind, int kind##Before(SharedLock* lock, const Time* deadline)) {        \
    return tryToTakePosix<writes>(lock, deadline);                                                       \
  }                                                                                                      \
  MODEL("pthread_rwlock_clock" #kind, int kind##BeforeOn(SharedLock* lock, int, const Time* deadline)) { \
    return tryToTakePosix<writes>(lock, deadline);                                                       \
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
