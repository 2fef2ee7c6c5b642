// The start and end of a program, and its ways to fail.
#include "core-lang/source/runtime/primitives.hpp"

namespace fencepost::runtime {
namespace {

struct Cleanup {
  Callback function;
  Byte* argument;
  Cleanup* earlier;
};

Cleanup* programCleanups = nullptr;
thread_local Cleanup* threadCleanups = nullptr;

Cleanup* newCleanup(Callback function, Byte* argument) {
  auto* cleanup = reinterpret_cast<Cleanup*>(allocate(sizeof(Cleanup)));
  cleanup->function = function;
  cleanup->argument = argument;
  return cleanup;
}

void joinDescendants(Handle thread, Word count) {
  for (Word ordinal = 1; ordinal <= count; ++ordinal) {
    joinDescendants(child(thread, ordinal), joinCountingChildren(child(thread, ordinal)));
  }
}

/// The other threads run to their ends, and static destructors run after all of them.
[[noreturn]] void endProgram() {
  runThreadDestructors();
  if (hasDestructors) {
    joinDescendants(self(), children());
    while (const Cleanup* cleanup = programCleanups) {
      programCleanups = cleanup->earlier;
      cleanup->function(cleanup->argument);
    }
  }
  endThread(nullptr);
}

bool isMainThread() { return static_cast<unsigned>(self()) == 0; }

}  // namespace

extern const bool singleThreaded MODELS("__libc_single_threaded");
const bool singleThreaded = false;

void start() PRIMITIVE("main");
void start() {
  static const char* arguments[] = {"program", nullptr};
  runConstructors();
  runUserMain(1, arguments);
  endProgram();
}

void runThreadDestructors() {
  while (const Cleanup* cleanup = hasThreadDestructors ? threadCleanups : nullptr) {
    threadCleanups = cleanup->earlier;
    cleanup->function(cleanup->argument);
  }
}

int registerDestructor(Callback function, Byte* argument, Byte* library) MODELS("__cxa_atexit");
int registerDestructor(Callback function, Byte* argument, Byte* /*library*/) {
  Cleanup* cleanup = newCleanup(function, argument);
  cleanup->earlier = __atomic_exchange_n(&programCleanups, cleanup, __ATOMIC_RELAXED);
  return 0;
}

int registerHandler(Callback function) MODELS("atexit");
int registerHandler(Callback function) { return registerDestructor(function, nullptr, nullptr); }

int registerThreadDestructor(Callback function, Byte* argument, Byte* library) MODELS("__cxa_thread_atexit");
int registerThreadDestructor(Callback function, Byte* argument, Byte* /*library*/) {
  Cleanup* cleanup = newCleanup(function, argument);
  cleanup->earlier = threadCleanups;
  threadCleanups = cleanup;
  return 0;
}

void exitProgram(int status) MODELS("exit");
void exitProgram(int status) {
  if (status != 0) halt(Cause::Abort);
  if (!isMainThread()) refuse("a call of exit outside the main thread is not modelled");
  endProgram();
}

void exitThread(Byte* result) MODELS("pthread_exit");
void exitThread(Byte* result) {
  if (isMainThread()) endProgram();
  runThreadDestructors();
  endThread(result);
}

void exitC11Thread(int result) MODELS("thrd_exit");
void exitC11Thread(int result) { exitThread(reinterpret_cast<Byte*>(static_cast<long>(result))); }

void failAssertion(const char* text, const char* file, unsigned line, const char* function)
    MODELS("__assert_fail");
void failAssertion(const char* /*text*/, const char* /*file*/, unsigned /*line*/, const char* /*function*/) {
  halt(Cause::Assertion);
}

void abortProgram() MODELS("abort");
void abortProgram() { halt(Cause::Abort); }

void terminateProgram() MODELS("_ZSt9terminatev");
void terminateProgram() { halt(Cause::Abort); }

void callPureVirtual() MODELS("__cxa_pure_virtual");
void callPureVirtual() { halt(Cause::InvalidCall); }

int* errorNumber() MODELS("__errno_location");
int* errorNumber() {
  static thread_local int number = 0;
  return &number;
}

// The guard of a function's static variable: its first byte says "initialised", and its second half is a
// mutex.
int acquireGuard(int* guard) MODELS("__cxa_guard_acquire");
int acquireGuard(int* guard) {
  lock(guard + 1);
  if (__atomic_load_n(reinterpret_cast<Byte*>(guard), __ATOMIC_RELAXED) == 0) return 1;
  unlock(guard + 1);
  return 0;
}

void releaseGuard(int* guard) MODELS("__cxa_guard_release");
void releaseGuard(int* guard) {
  __atomic_store_n(reinterpret_cast<Byte*>(guard), 1, __ATOMIC_RELEASE);
  unlock(guard + 1);
}

}  // namespace fencepost::runtime
