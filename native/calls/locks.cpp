// Mutexes, reader-writer locks and spin locks. libc keeps each lock's state, so its kinds behave as ever.
// Only the waiting is done by the scheduler.
#include <cerrno>

#include "native/calls/blocking.hpp"
#include "native/interpose.hpp"

namespace fencepost::native {
namespace {

// The bits of glibc's kind of mutex.
constexpr int mutexTypeBits = 3;
constexpr int mutexRobustBit = 16;
constexpr int mutexSharedBit = 128;

struct LockUse {
  Address address;
  bool isForReading = false;
  bool isBetweenProcesses = false;
};

/// Whether the lock's holder waits for this thread, perhaps through others. Then it is a deadlock, whatever
/// the rest do.
bool closesCycle(const Thread& self, Address lock) {
  const std::vector<Thread*>& living = runtime().scheduler.living();
  for (std::size_t length = 0; length < living.size(); ++length) {
    const SyncObject* state = runtime().objects.find(lock);
    const auto holder = std::ranges::find_if(
        living, [&](const Thread* each) { return state != nullptr && state->holder == each->number; });
    if (holder == living.end()) return false;
    if (*holder == &self) return length > 0;
    const Wait& wait = (*holder)->wait;
    if ((*holder)->state != Thread::State::Blocked || wait.what != Wait::For::Mutex || wait.deadline != never)
      return false;
    lock = wait.object;
  }
  return false;
}

template <class Try>
int takeLock(const Entry& entry, LockUse lock, Until until, Try attempt) {
  entry.step({{lock.address, 1}, true});
  entry.access({lock.address, 1}, Use::AtomicRead);
  for (std::optional<Duration> deadline;;) {
    const int result = attempt();
    if (result == 0 || result == EOWNERDEAD) {
      runtime().acquireLock(entry.thread(), lock.address, lock.isForReading);
      return result;
    }
    ++entry.thread().idleSteps;
    if (result != EBUSY || until.onlyTries) return result;
    if (!until.isValid()) return EINVAL;
    if (!deadline) deadline = until.deadline();
    if (*deadline == never && closesCycle(entry.thread(), lock.address)) {
      entry.thread().wait = {Wait::For::Mutex, lock.address};
      entry.thread().state = Thread::State::Blocked;
      runtime().reporter.deadlock();
    }
    if (blockOrPoll(entry, {Wait::For::Mutex, lock.address, *deadline}, lock.isBetweenProcesses) ==
        Wake::TimedOut)
      return ETIMEDOUT;
  }
}

template <class Unlock>
int dropLock(const Entry& entry, LockUse lock, Unlock unlock) {
  entry.access({lock.address, 1}, Use::AtomicRead);
  const int result = unlock();
  if (result != 0) return result;
  runtime().releaseLock(entry.thread(), lock.address, lock.isForReading);
  runtime().scheduler.wake(lock.address);
  return 0;
}

void endLock(Address lock, Pc caller) {
  const Entry entry(caller);
  if (!entry) return;
  entry.access({lock, 1}, Use::Write);
  runtime().objects.erase({lock, 1});
}

int lockShared(pthread_rwlock_t* lock, bool reads, Until until, Pc caller) {
  const auto attempt = [&] {
    return reads ? LIBC(pthread_rwlock_tryrdlock)(lock) : LIBC(pthread_rwlock_trywrlock)(lock);
  };
  const Entry entry(caller);
  if (!entry) {
    if (until.onlyTries) return attempt();
    return (reads ? LIBC(pthread_rwlock_clockrdlock) : LIBC(pthread_rwlock_clockwrlock))(lock, until.clock,
                                                                                         until.time);
  }
  if (!until.onlyTries && lock->__data.__cur_writer == entry.thread().kernelId) return EDEADLK;
  // libc never sees a writer wait, so the readers are held back here.
  const auto waitingWriters = [&]() -> unsigned& {
    return runtime().objects[addressOf(lock)].waitingWriters;
  };
  const bool prefersWriters = lock->__data.__flags == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP;
  const bool queues = prefersWriters && !reads && !until.onlyTries;
  if (queues) ++waitingWriters();
  const int result = takeLock(entry, {addressOf(lock), reads, lock->__data.__shared != 0}, until, [&] {
    return prefersWriters && reads && waitingWriters() > 0 ? EBUSY : attempt();
  });
  if (queues && --waitingWriters() == 0 && result != 0) runtime().scheduler.wake(addressOf(lock));
  return result;
}

int lockSpinning(pthread_spinlock_t* lock, Until until, Pc caller) {
  const Entry entry(caller);
  if (!entry) return until.onlyTries ? LIBC(pthread_spin_trylock)(lock) : LIBC(pthread_spin_lock)(lock);
  // It does not record whether processes share it. One that this process has not taken must be another's.
  const SyncObject* known = runtime().objects.find(addressOf(lock));
  return takeLock(entry, {addressOf(lock), false, known == nullptr || !known->holder}, until,
                  [&] { return LIBC(pthread_spin_trylock)(lock); });
}

}  // namespace

Wake blockOrPoll(const Entry& entry, Wait wait, bool isShared) {
  const Duration soon = isShared ? runtime().scheduler.deadlineAfter(std::chrono::milliseconds(1)) : never;
  const bool polls = soon < wait.deadline;
  wait.deadline = std::min(wait.deadline, soon);
  const Wake wake = entry.block(std::move(wait));
  return polls && wake == Wake::TimedOut ? Wake::Woken : wake;
}

int lockMutex(const Entry& entry, pthread_mutex_t* mutex, Until until) {
  const int kind = mutex->__data.__kind;
  if (!until.onlyTries && (kind & mutexTypeBits) == PTHREAD_MUTEX_ERRORCHECK &&
      mutex->__data.__owner == entry.thread().kernelId)
    return EDEADLK;
  return takeLock(entry, {addressOf(mutex), false, (kind & (mutexSharedBit | mutexRobustBit)) != 0}, until,
                  [&] { return LIBC(pthread_mutex_trylock)(mutex); });
}

int lockMutex(pthread_mutex_t* mutex, Until until, Pc caller) {
  if (const Entry entry{caller}) return lockMutex(entry, mutex, until);
  if (until.onlyTries) return LIBC(pthread_mutex_trylock)(mutex);
  return until.time == nullptr ? LIBC(pthread_mutex_lock)(mutex)
                               : LIBC(pthread_mutex_clocklock)(mutex, until.clock, until.time);
}

int unlockMutex(const Entry& entry, pthread_mutex_t* mutex) {
  // The other kinds return an error instead.
  if (mutex->__data.__kind == PTHREAD_MUTEX_NORMAL) {
    const SyncObject* known = runtime().objects.find(addressOf(mutex));
    const bool isAnothers = known != nullptr && known->holder && known->holder != entry.thread().number;
    if (isAnothers || mutex->__data.__lock == 0)
      runtime().reporter.misuse(entry.thread(), entry.site(), addressOf(mutex),
                                "unlocks a mutex that it does not hold");
  }
  return dropLock(entry, {addressOf(mutex)}, [&] { return LIBC(pthread_mutex_unlock)(mutex); });
}

int unlockMutex(pthread_mutex_t* mutex, Pc caller) {
  const Entry entry(caller);
  if (!entry) return afterUnseenRelease(LIBC(pthread_mutex_unlock)(mutex));
  // A step on each side: before, so that a try can fail, and after, so that a waiter can go first.
  entry.step({bytesAt(mutex, 1), true});
  const int result = unlockMutex(entry, mutex);
  entry.step();
  return result;
}

int destroyMutex(pthread_mutex_t* mutex, Pc caller) {
  const int result = LIBC(pthread_mutex_destroy)(mutex);
  if (result == 0) {
    endLock(addressOf(mutex), caller);
  } else if (const Entry entry{caller}; entry && (mutex->__data.__kind & mutexSharedBit) == 0) {
    const SyncObject* known = runtime().objects.find(addressOf(mutex));
    if (known != nullptr && known->holder)
      runtime().reporter.misuse(entry.thread(), entry.site(), addressOf(mutex),
                                "destroys a mutex that is locked");
  }
  return result;
}

EXPORTED(int, pthread_mutex_init, pthread_mutex_t* mutex, const pthread_mutexattr_t* attributes) {
  endLock(addressOf(mutex), CALLER);
  return NEXT(pthread_mutex_init)(mutex, attributes);
}
EXPORTED(int, pthread_mutex_destroy, pthread_mutex_t* mutex) { return destroyMutex(mutex, CALLER); }
EXPORTED(int, pthread_mutex_lock, pthread_mutex_t* mutex) { return lockMutex(mutex, {}, CALLER); }
EXPORTED(int, pthread_mutex_trylock, pthread_mutex_t* mutex) { return lockMutex(mutex, atOnce, CALLER); }
EXPORTED(int, pthread_mutex_timedlock, pthread_mutex_t* mutex, const timespec* time) {
  return lockMutex(mutex, {time}, CALLER);
}
EXPORTED(int, pthread_mutex_clocklock, pthread_mutex_t* mutex, clockid_t clock, const timespec* time) {
  return lockMutex(mutex, {time, clock}, CALLER);
}
EXPORTED(int, pthread_mutex_unlock, pthread_mutex_t* mutex) { return unlockMutex(mutex, CALLER); }

#define SHARED_LOCKS(mode, reads)                                                                            \
  EXPORTED(int, pthread_rwlock_##mode, pthread_rwlock_t* lock) {                                             \
    return lockShared(lock, reads, {}, CALLER);                                                              \
  }                                                                                                          \
  EXPORTED(int, pthread_rwlock_try##mode, pthread_rwlock_t* lock) {                                          \
    return lockShared(lock, reads, atOnce, CALLER);                                                          \
  }                                                                                                          \
  EXPORTED(int, pthread_rwlock_timed##mode, pthread_rwlock_t* lock, const timespec* time) {                  \
    return lockShared(lock, reads, {time}, CALLER);                                                          \
  }                                                                                                          \
  EXPORTED(int, pthread_rwlock_clock##mode, pthread_rwlock_t* lock, clockid_t clock, const timespec* time) { \
    return lockShared(lock, reads, {time, clock}, CALLER);                                                   \
  }
SHARED_LOCKS(rdlock, true)
SHARED_LOCKS(wrlock, false)

EXPORTED(int, pthread_rwlock_unlock, pthread_rwlock_t* lock) {
  const auto unlock = [&] { return NEXT(pthread_rwlock_unlock)(lock); };
  const Entry entry(CALLER);
  if (!entry) return afterUnseenRelease(unlock());
  entry.step({bytesAt(lock, 1), true});
  return dropLock(entry, {addressOf(lock), lock->__data.__cur_writer != entry.thread().kernelId}, unlock);
}
EXPORTED(int, pthread_rwlock_destroy, pthread_rwlock_t* lock) {
  endLock(addressOf(lock), CALLER);
  return NEXT(pthread_rwlock_destroy)(lock);
}

EXPORTED(int, pthread_spin_lock, pthread_spinlock_t* lock) { return lockSpinning(lock, {}, CALLER); }
EXPORTED(int, pthread_spin_trylock, pthread_spinlock_t* lock) { return lockSpinning(lock, atOnce, CALLER); }
EXPORTED(int, pthread_spin_unlock, pthread_spinlock_t* lock) {
  const auto unlock = [&] { return NEXT(pthread_spin_unlock)(lock); };
  const Entry entry(CALLER);
  if (!entry) return afterUnseenRelease(unlock());
  entry.step({bytesAt(lock, 1), true});
  return dropLock(entry, {addressOf(lock)}, unlock);
}

}  // namespace fencepost::native
