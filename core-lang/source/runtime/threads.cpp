// Threads: pthreads, <threads.h>, and what libstdc++ keeps out of its headers.
#include "core-lang/source/runtime/primitives.hpp"

namespace fencepost::runtime {

/// Laid out as `std::thread::_State`, which holds a thread's function and arguments.
struct ThreadState {
  struct Methods {
    void (*destroy)(ThreadState*);
    void (*destroyAndFree)(ThreadState*);
    void (*run)(ThreadState*);
  };
  const Methods* methods;
};

namespace {

struct Launch {
  Routine routine;
  Byte* argument;
};

Byte* runAndCleanUp(Byte* launch) {
  const auto [routine, argument] = *reinterpret_cast<Launch*>(launch);
  Byte* result = routine(argument);
  runThreadDestructors();
  return result;
}

Byte* runState(Byte* argument) {
  auto* state = reinterpret_cast<ThreadState*>(argument);
  const ThreadState::Methods* methods = state->methods;
  methods->run(state);
  methods->destroyAndFree(state);
  return nullptr;
}

}  // namespace

int create(Handle* thread, const Byte* attributes, Routine routine, Byte* argument) MODELS("pthread_create");
int create(Handle* thread, const Byte* /*attributes*/, Routine routine, Byte* argument) {
  // As in glibc, the handle is stored before the thread can run.
  *thread = child(self(), children() + 1);
  if (hasThreadDestructors) {
    auto* launch = reinterpret_cast<Launch*>(allocate(sizeof(Launch)));
    launch->routine = routine;
    launch->argument = argument;
    fork(runAndCleanUp, reinterpret_cast<Byte*>(launch));
  } else {
    fork(routine, argument);
  }
  return 0;
}

int createC11(Handle* thread, Routine routine, Byte* argument) MODELS("thrd_create");
int createC11(Handle* thread, Routine routine, Byte* argument) {
  return create(thread, nullptr, routine, argument);
}

int joinPosix(Handle thread, Byte** result) MODELS("pthread_join");
int joinPosix(Handle thread, Byte** result) {
  Byte* value = join(thread);
  if (result != nullptr) *result = value;
  return 0;
}

int joinC11(Handle thread, int* result) MODELS("thrd_join");
int joinC11(Handle thread, int* result) {
  const auto value = reinterpret_cast<long>(join(thread));
  if (result != nullptr) *result = static_cast<int>(value);
  return 0;
}

Handle currentPosix() MODELS("pthread_self");
Handle currentPosix() { return self(); }

Handle currentC11() MODELS("thrd_current");
Handle currentC11() { return self(); }

int equalPosix(Handle a, Handle b) MODELS("pthread_equal");
int equalPosix(Handle a, Handle b) { return a == b ? 1 : 0; }

int equalC11(Handle a, Handle b) MODELS("thrd_equal");
int equalC11(Handle a, Handle b) { return equalPosix(a, b); }

void startThread(Handle* thread, ThreadState** owner, Callback unused)
    MODELS("_ZNSt6thread15_M_start_threadESt10unique_ptrINS_6_StateESt14default_deleteIS1_EEPFvvE");
void startThread(Handle* thread, ThreadState** owner, Callback /*unused*/) {
  create(thread, nullptr, runState, reinterpret_cast<Byte*>(*owner));
  *owner = nullptr;
}

void destroyState(ThreadState* state) MODELS("_ZNSt6thread6_StateD2Ev");
void destroyState(ThreadState* /*state*/) {}

void detachThread(Handle* thread) MODELS("_ZNSt6thread6detachEv");
void detachThread(Handle* thread) {
  if (*thread == 0) halt(Cause::InvalidJoin);
  *thread = 0;
}

void joinThread(Handle* thread) MODELS("_ZNSt6thread4joinEv");
void joinThread(Handle* thread) {
  join(*thread);
  *thread = 0;
}

int callOnce(int* state, void (*function)()) MODELS("pthread_once");
int callOnce(int* state, void (*function)()) {
  enum { Fresh, Running, Done };
  int seen = Fresh;
  if (__atomic_compare_exchange_n(state, &seen, Running, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
    function();
    __atomic_store_n(state, Done, __ATOMIC_RELEASE);
    return 0;
  }
  while (__atomic_load_n(state, __ATOMIC_ACQUIRE) != Done) {
  }
  return 0;
}

void callOnceC11(int* state, void (*function)()) MODELS("call_once");
void callOnceC11(int* state, void (*function)()) { callOnce(state, function); }

// std::call_once passes its callable through these.
thread_local Byte* onceCallable MODELS("_ZSt15__once_callable") = nullptr;
thread_local void (*onceCall)() MODELS("_ZSt11__once_call") = nullptr;

void onceProxy() MODELS("__once_proxy");
void onceProxy() { onceCall(); }

}  // namespace fencepost::runtime
