// Throwing and catching, as the Itanium C++ ABI has them, and the unwinding of `pthread_exit`.
//
// Every landing pad is entered, and its code asks `catches` about each handler's type in turn: see
// passes/unwinding.hpp. So there is no search for a handler before the stack is unwound.
#include "library-models/cxx/exceptions.hpp"

namespace fencepost::runtime {

extern const Word forcedUnwinding __asm__("_ZTIN10__cxxabiv115__forced_unwindE");

namespace {

/// One throw of an exception. Several threads may throw the same one, through an `exception_ptr`.
struct Throw {
  Exception* exception;  ///< Null for `pthread_exit`.
  Byte* adjusted;        ///< What the handler binds to, or the thread's result.
  Throw* outer;
  bool goesOn;  ///< Of `pthread_exit`: its handler has thrown it again, as it must.
};

thread_local Throw* inFlight = nullptr;
thread_local Throw* caught = nullptr;

[[noreturn]] void launch(Exception* exception, Byte* adjusted) {
  noteThrow();
  if (!unwinds) terminate(ErrorKind::UncaughtException);
  auto* next = reinterpret_cast<Throw*>(allocate(sizeof(Throw), alignof(Throw), AllocationKind::Malloc));
  next->exception = exception;
  next->adjusted = adjusted;
  if (exception == nullptr) next->goesOn = false;
  next->outer = inFlight;
  inFlight = next;
  unwind();
}

}  // namespace

void Exception::drop() {
  if (__atomic_sub_fetch(&owners, 1, __ATOMIC_ACQ_REL) != 0) return;
  if (destroy != nullptr) destroy(object());
  release(reinterpret_cast<Byte*>(this), 0, AllocationKind::Malloc);
}

void Exception::raise() {
  keep();
  launch(this, object());
}

Exception* currentException() { return caught == nullptr ? nullptr : caught->exception; }

void unwindThread(Byte* result) { launch(nullptr, result); }

Byte* resultOfUnwinding() {
  if (caught->exception != nullptr) terminate(ErrorKind::UncaughtException);
  return caught->goesOn = true, caught->adjusted;
}

MODEL("__cxa_allocate_exception", Byte* allocateException(Word size)) {
  return allocate(sizeof(Exception) + size, alignof(Exception), AllocationKind::Malloc) + sizeof(Exception);
}

MODEL("__cxa_free_exception", void freeException(Byte* object)) {
  release(object - sizeof(Exception), 0, AllocationKind::Malloc);
}

MODEL("__cxa_init_primary_exception",
      Exception* prepareException(Byte* object, const TypeInfo* type, Callback destroy)) {
  Exception* exception = Exception::of(object);
  exception->type = type;
  exception->destroy = destroy;
  exception->owners = 0;
  return exception;
}

MODEL("__cxa_throw", void throwException(Byte* object, const TypeInfo* type, Callback destroy)) {
  prepareException(object, type, destroy)->raise();
}

MODEL("__cxa_rethrow", void rethrow()) {
  if (caught == nullptr) terminate(ErrorKind::Abort);
  if (caught->exception == nullptr) caught->goesOn = true, unwindThread(caught->adjusted);
  caught->exception->raise();
}

MODEL("__fencepost_catches", bool catches(const TypeInfo* handler)) {
  Exception* exception = inFlight->exception;
  if (exception == nullptr) return handler == reinterpret_cast<const TypeInfo*>(&forcedUnwinding);
  Byte* object = exception->object();
  if (!bindsTo(exception->type, handler, object)) return false;
  inFlight->adjusted = object;
  return true;
}

MODEL("__cxa_get_exception_ptr", Byte* peekAtException(Byte*)) { return inFlight->adjusted; }

MODEL("__cxa_begin_catch", Byte* beginCatch(Byte*)) {
  Throw* arrived = inFlight;
  inFlight = arrived->outer;
  arrived->outer = caught;
  caught = arrived;
  return arrived->adjusted;
}

MODEL("__cxa_end_catch", void endCatch()) {
  Throw* ended = caught;
  caught = ended->outer;
  ended->exception != nullptr ? ended->exception->drop() : check(ended->goesOn, ErrorKind::Abort);
  release(reinterpret_cast<Byte*>(ended), 0, AllocationKind::Malloc);
}

MODEL("std::uncaught_exceptions()", int countUncaught()) {
  int count = 0;
  for (const Throw* each = inFlight; each != nullptr; each = each->outer)
    count += each->exception != nullptr ? 1 : 0;
  return count;
}

MODEL("std::uncaught_exception()", bool hasUncaught()) { return countUncaught() != 0; }

}  // namespace fencepost::runtime
