// Threads: pthreads, <threads.h>, and what the C++ library keeps out of its headers.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

/// Laid out as libstdc++'s `std::thread::_State`, which holds a thread's function and arguments.
struct ThreadState {
  struct Methods {
    void (*destroy)(ThreadState*);
    void (*destroyAndFree)(ThreadState*);
    void (*run)(ThreadState*);
  };
  const Methods* methods;
};

struct ThreadAttributes {
  int detached;  ///< Negative once destroyed.
};

namespace {

Byte* runAndCleanUp(Routine routine, Byte* argument) {
  Byte* result = nullptr;
  try {
    result = routine(argument);
  } catch (...) {
    result = resultOfUnwinding();
  }
  runThreadDestructors();
  if (cancels) announce(self(), Milestone::Ended);
  return result;
}

Byte* runState(Byte* argument) {
  struct Ownership {
    ThreadState* state;
    const ThreadState::Methods* methods = state->methods;
    ~Ownership() { methods->destroyAndFree(state); }
  };
  const Ownership owned{reinterpret_cast<ThreadState*>(argument)};
  owned.methods->run(owned.state);
  return nullptr;
}

/// `start` is one of the two forks.
template <auto start>
Handle launch(Routine routine, Byte* argument) {
  const auto word = [](auto pointer) { return reinterpret_cast<Word>(pointer); };
  if (hasThreadDestructors || unwinds || cancels)
    return start(word(runAndCleanUp), word(routine), word(argument));
  return start(word(routine), word(argument), 0);
}

/// C and C++ promise that the handle is stored before the thread runs.
template <auto start>
Handle create(Handle* thread, Routine routine, Byte* argument) {
  *thread = child(self(), children() + 1);
  return launch<start>(routine, argument);
}

}  // namespace

MODEL("pthread_attr_init", int initialiseAttributes(ThreadAttributes* attributes)) {
  return attributes->detached = 0, 0;
}
MODEL("pthread_attr_destroy", int destroyAttributes(ThreadAttributes* attributes)) {
  return attributes->detached = -1, 0;
}
MODEL("pthread_attr_getdetachstate", int getDetached(const ThreadAttributes* attributes, int* detached)) {
  return *detached = attributes->detached, 0;
}
MODEL("pthread_attr_setdetachstate", int setDetached(ThreadAttributes* attributes, int detached)) {
  if (detached != 0 && detached != 1) return error::invalid;
  return attributes->detached = detached, 0;
}

MODEL("pthread_create",
      int createPosix(Handle* thread, const ThreadAttributes* attributes, Routine routine, Byte* argument)) {
  if (attributes != nullptr) check(attributes->detached >= 0, ErrorKind::Misuse);
  const bool detached = attributes != nullptr && attributes->detached != 0;
  // POSIX does not. Whatever can go wrong if the store comes early is a race with it if it comes late.
  const bool isEarly = inStandardCall();
  if (isEarly) *thread = child(self(), children() + 1);
  const Handle made = launch<forkPthread>(routine, argument);
  if (!isEarly) *thread = made;
  if (detached) detach(made), announce(made, Milestone::Released);
  return 0;
}

MODEL("pthread_join", int joinPosix(Handle thread, Byte** result)) {
  if (cancels) awaitOrCancel(thread);
  Byte* value = join(thread);
  announce(thread, Milestone::Released);
  if (result != nullptr) *result = value;
  return 0;
}

MODEL("pthread_detach", int detachPosix(Handle thread)) {
  return detach(thread), announce(thread, Milestone::Released), 0;
}
MODEL("pthread_self", Handle currentPosix()) { return self(); }
MODEL("pthread_equal", int equalPosix(Handle a, Handle b)) { return a == b ? 1 : 0; }

MODEL("__VERIFIER_spawn", Handle spawn(Routine routine, Byte* argument)) {
  return launch<forkPthread>(routine, argument);
}
MODEL("__VERIFIER_spawn_symmetric", Handle spawnTwin(Routine routine, Byte* argument, Handle)) {
  return spawn(routine, argument);
}
MODEL("__VERIFIER_join", Byte* joinSpawned(Handle thread)) { return join(thread); }
MODEL("__VERIFIER_join_symmetric", void joinTwin(Handle thread)) { join(thread); }

MODEL("thrd_create", int createC11(Handle* thread, Routine routine, Byte* argument)) {
  return create<forkPthread>(thread, routine, argument), 0;
}

MODEL("thrd_join", int joinC11(Handle thread, int* result)) {
  const auto value = reinterpret_cast<long>(join(thread));
  if (result != nullptr) *result = static_cast<int>(value);
  return 0;
}

MODEL("thrd_detach", int detachC11(Handle thread)) { return detach(thread), 0; }
MODEL("thrd_current", Handle currentC11()) { return self(); }
MODEL("thrd_equal", int equalC11(Handle a, Handle b)) { return a == b ? 1 : 0; }

MODEL("_ZNSt6thread15_M_start_threadESt10unique_ptrINS_6_StateESt14default_deleteIS1_EEPFvvE",
      void startThread(Handle* thread, ThreadState** owner, Callback)) {
  create<fork>(thread, runState, reinterpret_cast<Byte*>(*owner));
  *owner = nullptr;
}

MODEL("__fencepost_share_thread", void noteSharedThread(bool shares)) {
  noteCaveat(shares, Caveat::ParallelAlgorithm);
}

// libc++ keeps these out of its headers. Its list of what to do when a thread ends stays empty.
MODEL("std::thread::~thread()", void destroyThread(const Handle* thread)) {
  check(*thread == 0, ErrorKind::StillJoinable);
}
MODEL("std::thread::operator=(std::thread&&)", Handle* moveThread(Handle* thread, Handle* other)) {
  check(*thread == 0, ErrorKind::StillJoinable);
  *thread = *other;
  *other = 0;
  return thread;
}
MODEL("std::__thread_struct::__thread_struct()", void constructThreadData(Byte*)) {}
MODEL("std::__thread_struct::~__thread_struct()", void destroyThreadData(Byte*)) {}
MODEL("std::__thread_local_data()", const unsigned* threadDataKey()) {
  static const unsigned key = 1;
  return &key;
}

MODEL("std::thread::_State::~_State()", void destroyState(ThreadState*)) {}

MODEL("std::thread::detach()", void detachThread(Handle* thread)) {
  if (unwinds && *thread == 0) throwSystemError(error::invalid);
  detach(*thread);
  *thread = 0;
}

MODEL("std::thread::join()", void joinThread(Handle* thread)) {
  if (unwinds && (*thread == 0 || *thread == self()))
    throwSystemError(*thread == 0 ? error::invalid : error::wouldDeadlock);
  join(*thread);
  *thread = 0;
}

namespace {

template <class Function>
void runOnce(int* state, Function function) {
  enum { Fresh, Running, Done };
  for (;;) {
    int seen = Fresh;
    if (__atomic_compare_exchange_n(state, &seen, Running, false, __ATOMIC_ACQUIRE, __ATOMIC_ACQUIRE)) break;
    if (seen == Done) return;
  }
  // If the function throws, another call takes its turn.
  struct Turn {
    int* state;
    int outcome = Fresh;
    ~Turn() { __atomic_store_n(state, outcome, __ATOMIC_RELEASE); }
  } turn{state};
  function();
  turn.outcome = Done;
}

}  // namespace

MODEL("pthread_once", int callOncePosix(int* state, void (*function)())) {
  return runOnce(state, function), 0;
}
MODEL("std::__call_once(unsigned long volatile&, void*, void (*)(void*))",
      void callOnceLibcxx(int* state, Byte* argument, Callback function)) {
  runOnce(state, [=] { function(argument); });
}
MODEL("call_once", void callOnceC11(int* state, void (*function)())) { runOnce(state, function); }

// libstdc++'s `std::call_once` passes its callable through these.
thread_local Byte* onceCallable __asm__("_ZSt15__once_callable") = nullptr;
thread_local void (*onceCall)() __asm__("_ZSt11__once_call") = nullptr;

MODEL("__once_proxy", void onceProxy()) { onceCall(); }

}  // namespace fencepost::runtime
