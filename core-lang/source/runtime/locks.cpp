// Mutexes, condition variables and barriers. Each uses the first bytes of glibc's structure.
#include "core-lang/source/runtime/primitives.hpp"

namespace fencepost::runtime {

struct Mutex {
  int state;
  int unused[3];
  int kind;  ///< Where glibc's static initialisers put it.
};

/// One bit for each thread that waits. Its accesses are relaxed: only the mutex orders anything.
struct Condition {
  Word waiters;
};

struct Barrier {
  unsigned arrivals;
  unsigned size;
};

namespace {

constexpr int recursive = 1;
constexpr int destroyed = -1;
constexpr int busyPosix = 16;
constexpr int busyC11 = 1;

bool entersAgain(Mutex* mutex) {
  return holds(&mutex->state, false) && mutex->kind == recursive && holds(&mutex->state, true);
}

Word ownBit() {
  // The main thread and its first children have small names. Deeper threads share the top bits.
  const auto name = static_cast<unsigned>(self());
  return Word{1} << (name < 64 ? name : 63 - name % 31);
}

}  // namespace

int initialiseC11(Mutex* mutex, int kind) MODELS("mtx_init");
int initialiseC11(Mutex* mutex, int kind) {
  mutex->state = 0;
  mutex->kind = kind & recursive;
  return 0;
}

int initialisePosix(Mutex* mutex, const int* kind) MODELS("pthread_mutex_init");
int initialisePosix(Mutex* mutex, const int* kind) {
  return initialiseC11(mutex, kind == nullptr ? 0 : *kind);
}

int setKind(int* attributes, int kind) MODELS("pthread_mutexattr_settype");
int setKind(int* attributes, int kind) {
  if (kind > recursive) refuse("only normal and recursive mutexes are modelled");
  *attributes = kind;
  return 0;
}

int initialiseKind(int* attributes) MODELS("pthread_mutexattr_init");
int initialiseKind(int* attributes) { return setKind(attributes, 0); }

int destroyPosix(Mutex* mutex) MODELS("pthread_mutex_destroy");
int destroyPosix(Mutex* mutex) {
  mutex->state = destroyed;
  return 0;
}

void destroyC11(Mutex* mutex) MODELS("mtx_destroy");
void destroyC11(Mutex* mutex) { destroyPosix(mutex); }

int lockPosix(Mutex* mutex) MODELS("pthread_mutex_lock");
int lockPosix(Mutex* mutex) {
  if (!entersAgain(mutex)) lock(&mutex->state);
  return 0;
}

int lockC11(Mutex* mutex) MODELS("mtx_lock");
int lockC11(Mutex* mutex) { return lockPosix(mutex); }

int tryPosix(Mutex* mutex) MODELS("pthread_mutex_trylock");
int tryPosix(Mutex* mutex) { return entersAgain(mutex) || tryLock(&mutex->state) ? 0 : busyPosix; }

int tryC11(Mutex* mutex) MODELS("mtx_trylock");
int tryC11(Mutex* mutex) { return tryPosix(mutex) == 0 ? 0 : busyC11; }

int unlockPosix(Mutex* mutex) MODELS("pthread_mutex_unlock");
int unlockPosix(Mutex* mutex) { return unlock(&mutex->state), 0; }

int unlockC11(Mutex* mutex) MODELS("mtx_unlock");
int unlockC11(Mutex* mutex) { return unlockPosix(mutex); }

int initialiseCondition(Condition* condition) {
  condition->waiters = 0;
  return 0;
}

/// Each thread may wake spuriously once. That finds a wait which is not in a loop, and keeps loops finite.
int wait(Condition* condition, Mutex* mutex) {
  static thread_local bool wokeSpuriously = false;
  const bool spurious = !wokeSpuriously && choose(2) == 1;
  if (spurious) {
    wokeSpuriously = true;
  } else if ((__atomic_fetch_or(&condition->waiters, ownBit(), __ATOMIC_RELAXED) & ownBit()) != 0) {
    refuse("this many deeply nested threads cannot wait on one condition variable");
  }
  unlock(&mutex->state);
  while (!spurious && (__atomic_load_n(&condition->waiters, __ATOMIC_RELAXED) & ownBit()) != 0) {
  }
  lock(&mutex->state);
  return 0;
}

int wakeOne(Condition* condition) {
  for (Word waiters = __atomic_load_n(&condition->waiters, __ATOMIC_RELAXED); waiters != 0;) {
    const auto count = static_cast<Word>(__builtin_popcountl(waiters));
    for (Word skipped = count == 1 ? 0 : choose(count); skipped > 0; --skipped) waiters &= waiters - 1;
    const Word bit = waiters & -waiters;
    waiters = __atomic_fetch_and(&condition->waiters, ~bit, __ATOMIC_RELAXED);
    if ((waiters & bit) != 0) break;
  }
  return 0;
}

int wakeAll(Condition* condition) {
  if (__atomic_load_n(&condition->waiters, __ATOMIC_RELAXED) != 0)
    __atomic_exchange_n(&condition->waiters, 0, __ATOMIC_RELAXED);
  return 0;
}

#define FORWARDS(Result, name, symbol, target)      \
  Result name(Condition* condition) MODELS(symbol); \
  Result name(Condition* condition) { return static_cast<Result>(target(condition)); }

FORWARDS(int, initialiseConditionC11, "cnd_init", initialiseCondition)
FORWARDS(void, constructCondition, "_ZNSt18condition_variableC1Ev", initialiseCondition)
FORWARDS(int, wakeOnePosix, "pthread_cond_signal", wakeOne)
FORWARDS(int, wakeOneC11, "cnd_signal", wakeOne)
FORWARDS(void, notifyOne, "_ZNSt18condition_variable10notify_oneEv", wakeOne)
FORWARDS(int, wakeAllPosix, "pthread_cond_broadcast", wakeAll)
FORWARDS(int, wakeAllC11, "cnd_broadcast", wakeAll)
FORWARDS(void, notifyAll, "_ZNSt18condition_variable10notify_allEv", wakeAll)

int initialiseConditionPosix(Condition* condition, const Byte* attributes) MODELS("pthread_cond_init");
int initialiseConditionPosix(Condition* condition, const Byte* /*attributes*/) {
  return initialiseCondition(condition);
}

int waitPosix(Condition* condition, Mutex* mutex) MODELS("pthread_cond_wait");
int waitPosix(Condition* condition, Mutex* mutex) { return wait(condition, mutex); }

int waitC11(Condition* condition, Mutex* mutex) MODELS("cnd_wait");
int waitC11(Condition* condition, Mutex* mutex) { return wait(condition, mutex); }

void waitWithLock(Condition* condition, Mutex** guard)
    MODELS("_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE");
void waitWithLock(Condition* condition, Mutex** guard) { wait(condition, *guard); }

int initialiseBarrier(Barrier* barrier, const Byte* attributes, unsigned size) MODELS("pthread_barrier_init");
int initialiseBarrier(Barrier* barrier, const Byte* /*attributes*/, unsigned size) {
  barrier->arrivals = 0;
  barrier->size = size;
  return 0;
}

int destroyBarrier(Barrier* barrier) MODELS("pthread_barrier_destroy");
int destroyBarrier(Barrier* barrier) {
  barrier->size = 0;
  return 0;
}

int waitAtBarrier(Barrier* barrier) MODELS("pthread_barrier_wait");
int waitAtBarrier(Barrier* barrier) {
  constexpr int serialThread = -1;
  const unsigned size = barrier->size;
  if (size == 0) halt(Cause::Misuse);
  const unsigned arrival = __atomic_add_fetch(&barrier->arrivals, 1, __ATOMIC_RELEASE);
  while (__atomic_load_n(&barrier->arrivals, __ATOMIC_ACQUIRE) < (arrival + size - 1) / size * size) {
  }
  return arrival % size == 0 ? serialThread : 0;
}

}  // namespace fencepost::runtime
