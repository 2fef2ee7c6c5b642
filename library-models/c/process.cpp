// The start and end of a program and of its threads, and its ways to fail.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

struct Cleanup {
  Callback function;
  Byte* argument;
  Cleanup* earlier;
};

/// That of a thread-local variable.
struct Destructor : Cleanup {
  Byte* end;
};

Cleanup* programCleanups = nullptr;
thread_local Cleanup* threadCleanups = nullptr;
thread_local Cleanup* lastCleanups = nullptr;

Cleanup* newCleanup(Callback function, Byte* argument, Word size = sizeof(Cleanup)) {
  auto* cleanup = reinterpret_cast<Cleanup*>(allocate(size, alignof(Cleanup), AllocationKind::Malloc));
  cleanup->function = function;
  cleanup->argument = argument;
  return cleanup;
}

void addTo(Cleanup*& list, Cleanup* cleanup) {
  cleanup->earlier = list;
  list = cleanup;
}

void runAll(Cleanup*& list, bool endsVariables) {
  while (const Cleanup* cleanup = list) {
    list = cleanup->earlier;
    cleanup->function(cleanup->argument);
    if (!endsVariables) continue;
    Byte* end = static_cast<const Destructor*>(cleanup)->end;
    if ((end - cleanup->argument) % 8 == 0) {
      destroyWords(reinterpret_cast<Word*>(cleanup->argument), reinterpret_cast<Word*>(end));
    } else {
      destroyBytes(cleanup->argument, end);
    }
  }
}

bool isMainThread() { return static_cast<unsigned>(self()) == 0; }

/// The program ends here. No other thread will see this one end, so what they go on to do is only searched
/// for errors.
[[noreturn]] void stopProgram() {
  assume(isMainThread());
  endProcess();
}

bool replaceNewest(Cleanup* newest, Cleanup* next) {
  return __atomic_compare_exchange_n(&programCleanups, &newest, next, false, __ATOMIC_RELEASE,
                                     __ATOMIC_RELAXED);
}

int addProgramCleanup(Callback function, Byte* argument) {
  Cleanup* cleanup = newCleanup(function, argument);
  do cleanup->earlier = __atomic_load_n(&programCleanups, __ATOMIC_RELAXED);
  while (!replaceNewest(cleanup->earlier, cleanup));
  return 0;
}

void awaitDescendants(Handle thread, Word count) {
  for (Word ordinal = 1; ordinal <= count; ++ordinal)
    awaitDescendants(child(thread, ordinal), awaitEnd(child(thread, ordinal)));
}

/// Static objects die beside the threads that are still running, and those run on to their ends.
[[noreturn]] void endProgram() {
  if (isMainThread() && (hasDestructors || hasThreadDestructors)) joinUnjoined(true);
  // The destructors of keys run only when a thread ends, not when the program does.
  if (hasThreadDestructors) runAll(threadCleanups, true), runAll(lastCleanups, false);
  while (Cleanup* cleanup = hasDestructors ? __atomic_load_n(&programCleanups, __ATOMIC_ACQUIRE) : nullptr) {
    if (!replaceNewest(cleanup, cleanup->earlier)) continue;
    cleanup->function(cleanup->argument);
    release(cleanup->argument, 0, AllocationKind::Stack);
  }
  stopProgram();
}

void noteEarlyEnd() {
  if (mayLackArguments) noteCaveat(children() == 0 && isMainThread(), Caveat::Arguments);
}

using Handler = void (*)();
Handler terminateHandler __asm__("terminate's handler") = nullptr;

}  // namespace

void exitThread(Byte* result) {
  if (unwinds) unwindThread(result);
  finishThread(result);
}

void terminate(ErrorKind cause) {
  if (const Handler handler = setsTerminate ? __atomic_load_n(&terminateHandler, __ATOMIC_ACQUIRE) : nullptr)
    handler();
  // The kind of a `halt` must be a constant.
  if (cause == ErrorKind::UncaughtException) halt(ErrorKind::UncaughtException);
  halt(ErrorKind::Abort);
}

extern const bool singleThreaded __asm__("__libc_single_threaded");
const bool singleThreaded = false;

MODEL("__fencepost_main", void start()) {
  try {
    runConstructors();
    runUserMain(argumentCount, programArguments, programArguments + argumentCount);
    noteEarlyEnd();
  } catch (...) {
    finishThread(resultOfUnwinding());
  }
  endProgram();
}

void runThreadDestructors() {
  if (!hasThreadDestructors) return;
  runAll(threadCleanups, true);
  if (hasKeys) runKeyDestructors();
  runAll(lastCleanups, false);
}

void afterThreadDestructors(Callback function, Byte* argument) {
  addTo(lastCleanups, newCleanup(function, argument));
}

void finishThread(Byte* result) {
  endLocals(0);
  runThreadDestructors();
  if (cancels) announce(self(), Milestone::Ended);
  if (!hasDestructors || !isMainThread()) endThread(result);
  // Without its main thread, a program ends when the last of the others has.
  awaitDescendants(self(), children());
  endProgram();
}

int& errorNumber() {
  static thread_local int number = 0;
  return number;
}

MODEL("__errno_location", int* locateErrorNumber()) { return &errorNumber(); }

MODEL("__cxa_atexit", int registerDestructor(Callback function, Byte* argument, Byte* /*library*/)) {
  return addProgramCleanup(function, argument);
}
MODEL("atexit", int registerHandler(Callback function)) { return addProgramCleanup(function, nullptr); }

// passes/destructions.hpp supplies the `end` of the variable.
MODEL("__cxa_thread_atexit", int registerThreadDestructor(Callback function, Byte* argument, Byte* end)) {
  auto* destructor = static_cast<Destructor*>(newCleanup(function, argument, sizeof(Destructor)));
  destructor->end = end;
  return addTo(threadCleanups, destructor), 0;
}

MODEL("__fencepost_check_status", void checkStatus(bool isZero)) {
  if (mayLackArguments && !isZero) noteEarlyEnd();
  check(isZero, ErrorKind::ExitStatus);
}

MODEL("exit", void exitProgram(int status)) {
  noteEarlyEnd();
  checkStatus(status == 0);
  endProgram();
}

MODEL("_exit", void exitAtOnce(int status)) { noteEarlyEnd(), checkStatus(status == 0), stopProgram(); }
MODEL("_Exit", void exitAtOnceC(int status)) { exitAtOnce(status); }

MODEL("pthread_exit", void exitPosixThread(Byte* result)) { exitThread(result); }
/// What glibc's `pthread_cleanup_push` leaves on the stack in C.
struct CleanupFrame {
  Callback function;
  Byte* argument;
  int wanted;
};

MODEL("__pthread_cleanup_routine", void runCleanupFrame(const CleanupFrame* frame)) {
  if (frame->wanted != 0) frame->function(frame->argument);
}

MODEL("thrd_exit", void exitC11Thread(int result)) {
  exitThread(reinterpret_cast<Byte*>(static_cast<long>(result)));
}

MODEL("__assert_fail", void failAssertion(const char*, const char*, unsigned, const char*)) {
  halt(ErrorKind::Assertion);
}
MODEL("_ZSt21__glibcxx_assert_failPKciS0_S0_",
      void failPrecondition(const Byte* /*file*/, int /*line*/, const Byte* /*function*/,
                            const Byte* condition)) {
  check(findString(condition, reinterpret_cast<const Byte*>("_order")) == nullptr, ErrorKind::InvalidOrder);
  halt(ErrorKind::Precondition);
}
MODEL("abort", void abortProgram()) { halt(ErrorKind::Abort); }
MODEL("_ZSt9terminatev", void terminateProgram()) { terminate(ErrorKind::Abort); }
MODEL("_ZSt13set_terminatePFvvE", Handler setTerminate(Handler handler)) {
  const Handler before = __atomic_exchange_n(&terminateHandler, handler, __ATOMIC_ACQ_REL);
  return before == nullptr ? abortProgram : before;
}
MODEL("_ZSt13get_terminatev", Handler getTerminate()) {
  const Handler handler = __atomic_load_n(&terminateHandler, __ATOMIC_ACQUIRE);
  return handler == nullptr ? abortProgram : handler;
}
MODEL("__cxa_pure_virtual", void callPureVirtual()) { halt(ErrorKind::InvalidCall); }

// The guard of a function's static variable: its first byte says "initialised", and its second half is a
// mutex.
MODEL("__cxa_guard_acquire", int acquireGuard(int* guard)) {
  lock(guard + 1);
  if (__atomic_load_n(reinterpret_cast<Byte*>(guard), __ATOMIC_RELAXED) == 0) return 1;
  unlock(guard + 1);
  return 0;
}

MODEL("__cxa_guard_release", void releaseGuard(int* guard)) {
  __atomic_store_n(reinterpret_cast<Byte*>(guard), 1, __ATOMIC_RELEASE);
  unlock(guard + 1);
}

MODEL("__cxa_guard_abort", void abortGuard(int* guard)) { unlock(guard + 1); }

}  // namespace fencepost::runtime
