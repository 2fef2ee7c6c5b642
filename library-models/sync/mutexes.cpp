// Mutexes. Each uses the first bytes of glibc's structure.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

struct Mutex {
  enum Kind : int { Normal, Recursive, ErrorChecking, Adaptive };
  int state;  ///< 0 if free, 1 if held, or `destroyedMutex`.
  Status status;
  int unused[2];
  int kind;  ///< Where glibc's static initialisers put it.
};

namespace {

constexpr int destroyedMutex = -1;
constexpr int busyC11 = 1;

bool isOwn(Mutex* mutex) { return holds(&mutex->state, LocksetOp::Ask); }
bool entersAgain(Mutex* mutex) {
  return isOwn(mutex) && mutex->kind == Mutex::Recursive && holds(&mutex->state, LocksetOp::Again);
}

bool wasFree(int state) {
  check(state != destroyedMutex, ErrorKind::Misuse);
  return state == 0;
}

/// C and C++ let an attempt fail for no reason, though no common library's does.
bool attempt(int state) {
  noteCaveat(state == 0, Caveat::TryLock);
  return wasFree(state);
}

/// A spin lock has no static initialiser, and no room to say whether it was initialised.
int* hasBeenInitialised(int* spinLock) { return ghostOf<int>(spinLock, 104); }
int* initialised(int* spinLock) {
  return check(*hasBeenInitialised(spinLock) != 0, ErrorKind::Misuse), spinLock;
}

int initialiseMutex(Mutex* mutex, int kind) {
  check(!isOwn(mutex), ErrorKind::InitialisedTwice);
  mutex->status.initialise();
  mutex->state = 0;
  mutex->kind = kind;
  return 0;
}

int destroyMutex(Mutex* mutex) {
  check(wasFree(mutex->state), ErrorKind::DestroyedInUse);
  mutex->state = destroyedMutex;
  mutex->status.destroy();
  return 0;
}

}  // namespace

bool refusesWait(Mutex* mutex) { return !isOwn(mutex) && mutex->kind == Mutex::ErrorChecking; }
void leaveMutex(Mutex* mutex) { unlock(&mutex->state); }
void reenterMutex(Mutex* mutex, bool strictly) {
  strictly ? lockStrictly(&mutex->state) : lock(&mutex->state);
}

MODEL("pthread_mutexattr_init", int initialiseKind(int* attributes)) {
  return *attributes = Mutex::Normal, 0;
}
MODEL("pthread_mutexattr_destroy", int destroyKind(int* attributes)) { return *attributes = -1, 0; }
MODEL("pthread_mutexattr_gettype", int getKind(const int* attributes, int* kind)) {
  return *kind = *attributes, 0;
}
MODEL("pthread_mutexattr_settype", int setKind(int* attributes, int kind)) {
  if (kind < Mutex::Normal || kind > Mutex::Adaptive) return error::invalid;
  *attributes = kind;
  return 0;
}

MODEL("pthread_mutex_init", int initialisePosix(Mutex* mutex, const int* attributes)) {
  const int kind = attributes == nullptr ? Mutex::Normal : *attributes;
  check(kind >= 0, ErrorKind::Misuse);
  return initialiseMutex(mutex, kind);
}

MODEL("pthread_mutex_destroy", int destroyPosix(Mutex* mutex)) { return destroyMutex(mutex); }

MODEL("pthread_mutex_lock", int lockPosix(Mutex* mutex)) {
  if (isOwn(mutex) && mutex->kind == Mutex::ErrorChecking) return error::wouldDeadlock;
  if (!entersAgain(mutex)) lock(&mutex->state);
  return 0;
}

MODEL("pthread_mutex_trylock", int tryPosix(Mutex* mutex)) {
  return entersAgain(mutex) || wasFree(tryLock(&mutex->state)) ? 0 : error::busy;
}

MODEL("pthread_mutex_unlock", int unlockPosix(Mutex* mutex)) {
  if (!isOwn(mutex) && (mutex->kind == Mutex::ErrorChecking || mutex->kind == Mutex::Recursive))
    return error::notPermitted;
  return unlock(&mutex->state), 0;
}

MODEL("pthread_mutex_clocklock", int lockBeforeOn(Mutex* mutex, Clock clock, const Time* deadline)) {
  if (!isForDeadlines(clock)) return error::invalid;
  if (isOwn(mutex) && mutex->kind == Mutex::ErrorChecking) return error::wouldDeadlock;
  if (entersAgain(mutex)) return 0;
  const bool isStandard = inStandardCall();
  check(!isStandard || !isOwn(mutex), ErrorKind::LockedAgain);
  if (deadline->isEndless(clock)) return reenterMutex(mutex, isStandard), 0;
  return wasFree(isStandard ? tryLockStrictly(&mutex->state) : tryLock(&mutex->state))
             ? 0
             : timeOut(*deadline, clock);
}
MODEL("pthread_mutex_timedlock", int lockBefore(Mutex* mutex, const Time* deadline)) {
  return lockBeforeOn(mutex, Clock::Real, deadline);
}

MODEL("pthread_spin_init", int initialiseSpinLock(int* state, int /*shared*/)) {
  *state = 0;
  return *hasBeenInitialised(state) = 1, 0;
}
MODEL("pthread_spin_lock", int lockSpinLock(int* state)) { return lock(initialised(state)), 0; }
MODEL("pthread_spin_unlock", int unlockSpinLock(int* state)) { return unlock(state), 0; }
MODEL("pthread_spin_trylock", int trySpinLock(int* state)) {
  return wasFree(tryLock(initialised(state))) ? 0 : error::busy;
}
MODEL("pthread_spin_destroy", int destroySpinLock(int* state)) {
  check(wasFree(*initialised(state)), ErrorKind::DestroyedInUse);
  return *state = destroyedMutex, 0;
}

MODEL("mtx_timedlock", int lockBeforeC11(Mutex* mutex, const Time* deadline)) {
  return resultC11(lockBefore(mutex, deadline));
}
MODEL("mtx_init", int initialiseC11(Mutex* mutex, int kind)) {
  return initialiseMutex(mutex, kind & Mutex::Recursive);
}
MODEL("mtx_destroy", void destroyC11(Mutex* mutex)) { destroyMutex(mutex); }
MODEL("mtx_unlock", int unlockC11(Mutex* mutex)) { return unlock(&mutex->state), 0; }
MODEL("mtx_trylock", int tryC11(Mutex* mutex)) {
  return entersAgain(mutex) || attempt(tryLock(&mutex->state)) ? 0 : busyC11;
}
MODEL("mtx_lock", int lockC11(Mutex* mutex)) {
  if (!entersAgain(mutex)) lock(&mutex->state);
  return 0;
}

MODEL("std::mutex::~mutex()", void destructStandard(Mutex*)) {}
MODEL("std::recursive_mutex::~recursive_mutex()", void destructRecursive(Mutex*)) {}
MODEL("std::recursive_mutex::recursive_mutex()", void constructRecursive(Mutex* mutex)) { mutex->state = 0; }
MODEL("std::mutex::lock()", void lockStandard(Mutex* mutex)) { lockStrictly(&mutex->state); }
MODEL("std::mutex::unlock()", void unlockStandard(Mutex* mutex)) { unlock(&mutex->state); }
MODEL("std::mutex::try_lock()", bool tryStandard(Mutex* mutex)) {
  check(!isOwn(mutex), ErrorKind::LockedAgain);
  return attempt(tryLockStrictly(&mutex->state));
}

MODEL("std::recursive_mutex::unlock()", void unlockRecursive(Mutex* mutex)) { unlock(&mutex->state); }
MODEL("std::recursive_mutex::lock()", void lockRecursive(Mutex* mutex)) {
  if (!holds(&mutex->state, LocksetOp::Again)) lockStrictly(&mutex->state);
}
MODEL("std::recursive_mutex::try_lock()", bool tryRecursive(Mutex* mutex)) {
  return holds(&mutex->state, LocksetOp::Again) || attempt(tryLockStrictly(&mutex->state));
}

MODEL("std::timed_mutex::lock()", void lockTimed(Mutex* mutex)) { lockStandard(mutex); }
MODEL("std::timed_mutex::try_lock()", bool tryTimed(Mutex* mutex)) { return tryStandard(mutex); }
MODEL("std::recursive_timed_mutex::lock()", void lockRecursiveTimed(Mutex* mutex)) { lockRecursive(mutex); }
MODEL("std::recursive_timed_mutex::try_lock()", bool tryRecursiveTimed(Mutex* mutex)) {
  return tryRecursive(mutex);
}
MODEL("std::recursive_timed_mutex::unlock()", void unlockRecursiveTimed(Mutex* mutex)) {
  unlockRecursive(mutex);
}

}  // namespace fencepost::runtime
