// Settings that change nothing here, and facts about the machine.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

constexpr int processors = 2;

}  // namespace

#define ATTRIBUTES(kind)                                                                                 \
  MODEL("pthread_" #kind "attr_init", int kind##Attributes(int* attributes)) { return *attributes = 0; } \
  MODEL("pthread_" #kind "attr_destroy", int kind##AttributesEnd(int* attributes)) {                     \
    return *attributes = -1, 0;                                                                          \
  }

ATTRIBUTES(cond)
ATTRIBUTES(rwlock)
ATTRIBUTES(barrier)

#define SETTING(name, Type) \
  MODEL("pthread_" #name, int name(int* attributes, Type)) { return *attributes = *attributes, 0; }

// NOLINTBEGIN(readability-identifier-naming, misc-redundant-expression)
SETTING(attr_setstacksize, Word)
SETTING(attr_setguardsize, Word)
SETTING(attr_setscope, int)
SETTING(attr_setschedpolicy, int)
SETTING(attr_setinheritsched, int)
SETTING(attr_setschedparam, const Byte*)
SETTING(mutexattr_setpshared, int)
SETTING(mutexattr_setprotocol, int)
SETTING(condattr_setpshared, int)
SETTING(rwlockattr_setpshared, int)
SETTING(barrierattr_setpshared, int)
// NOLINTEND(readability-identifier-naming, misc-redundant-expression)

MODEL("pthread_attr_getstacksize", int getStackSize(const int*, Word* size)) {
  return *size = supposed(Word{8} << 20U), 0;
}
MODEL("pthread_setname_np", int nameThread(Handle, const Byte* name)) {
  return lengthOf(name, 16) < 16 ? 0 : error::range;
}
MODEL("pthread_setaffinity_np", int pinThread(Handle, Word size, const Byte* set)) {
  return readBytes(set, size), 0;
}
MODEL("sched_setaffinity", int pinProcess(int, Word size, const Byte* set)) {
  return readBytes(set, size), 0;
}

MODEL("std::thread::hardware_concurrency()", unsigned countProcessors()) { return supposed(processors); }
MODEL("get_nprocs", int countProcessorsGnu()) { return supposed(processors); }
MODEL("sched_getcpu", int ownProcessor()) { return supposed(static_cast<int>(self() % processors)); }

// No signal ever arrives.
MODEL("sigemptyset", int clearSignals(Byte* set)) { return fill(set, 0, sizeof(Word)), 0; }
MODEL("sigfillset", int fillSignals(Byte* set)) { return fill(set, 0xFF, sizeof(Word)), 0; }
MODEL("sigaddset", int addSignal(Word* set, int signal)) { return *set |= Word{1} << ((signal - 1) & 63), 0; }
MODEL("signal", Callback handleSignal(int, Callback)) { return supposed<Callback>(nullptr); }
MODEL("sigaction", int actOnSignal(int, const Byte* action, Byte* old)) {
  if (action != nullptr) readBytes(action, sizeof(Callback));
  if (old != nullptr) fill(old, 0, sizeof(Callback));
  return supposed(0);
}
MODEL("pthread_sigmask", int maskSignals(int, const Byte* set, Byte* old)) {
  if (set != nullptr) readBytes(set, sizeof(Word));
  return old == nullptr ? 0 : clearSignals(old);
}

MODEL("prctl", int controlProcess(int option, ...)) {
  constexpr int setName = 15;
  if (option != setName) refuseUse("prctl is modelled only for naming a thread");
  __builtin_va_list arguments;
  __builtin_va_start(arguments, option);
  return lengthOf(__builtin_va_arg(arguments, const Byte*), 15), 0;
}

MODEL("setlocale", const char* chooseLocale(int, const Byte* name)) {
  return name == nullptr || *name == 'C' ? "C" : supposed("C");
}
MODEL("isatty", int isTerminal(int)) { return supposed(0); }
MODEL("getpagesize", int pageSize()) { return 4096; }
MODEL("getpid", int processId()) { return 1000; }
MODEL("getenv", const Byte* lookUp(const Byte* name)) {
  return lengthOf(name, unlimited), supposed<const Byte*>(nullptr);
}

MODEL("sysconf", long configuration(int name)) {
  enum { PageSize = 30, Configured = 83, Online = 84, CacheLine = 190 };
  if (name == Configured || name == Online) return supposed(processors);
  if (name != PageSize && name != CacheLine)
    refuseUse("sysconf is modelled only for processors, pages and cache lines");
  return name == PageSize ? 4096 : 64;
}

MODEL("__atomic_is_lock_free", bool isLockFree(Word size, const Byte*)) {
  return size <= 8 && (size & (size - 1)) == 0;
}

/// Of the words at the thread pointer, the first and the third point to it.
MODEL("__fencepost_thread_pointer", Word threadPointer(Word offset)) {
  static thread_local Word block = 0;
  if (offset != 0 && offset != 16)
    refuseUse("of the thread's control block, only its own address is modelled");
  return reinterpret_cast<Word>(&block);
}

}  // namespace fencepost::runtime
