// Atomics that no processor has: those of odd sizes, and the atomic functions on a `shared_ptr`. As in the
// real libraries, each operation takes a lock. Here it is one of the object's own.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

int* lockOf(const Byte* object) { return ghostOf<int>(object, 101); }

class Operation {
 public:
  Operation(const Byte* object, int order) : lock_(lockOf(object)), isSeqCst_(order == __ATOMIC_SEQ_CST) {
    noteCaveat(order == __ATOMIC_RELAXED, Caveat::StrongerOrder);
    // A lock alone would not put it in one order with the other seq_cst operations.
    if (isSeqCst_) __atomic_thread_fence(__ATOMIC_SEQ_CST);
    lock(lock_);
  }
  Operation(const Operation&) = delete;
  Operation& operator=(const Operation&) = delete;
  ~Operation() {
    unlock(lock_);
    if (isSeqCst_) __atomic_thread_fence(__ATOMIC_SEQ_CST);
  }

 private:
  int* lock_;
  bool isSeqCst_;
};

/// What an atomic gives has all its bits, so that it compares equal to the atomic afterwards.
void copyOut(Byte* to, const Byte* object, Word size) {
  if (size % 4 != 0) return copy(to, object, size);
  for (Word at = 0; at < size; at += 4) {
    if (at != 0) mayBeUninitialised(object);
    *reinterpret_cast<unsigned*>(to + at) = *reinterpret_cast<const unsigned*>(object + at);
  }
}

/// The guard of a `shared_ptr` has no room for it, and guards never nest.
thread_local const Byte* guarded = nullptr;

}  // namespace

MODEL("__atomic_load", void loadLarge(Word size, const Byte* object, Byte* result, int order)) {
  check(order != __ATOMIC_RELEASE && order != __ATOMIC_ACQ_REL, ErrorKind::InvalidOrder);
  const Operation operation(object, order);
  copyOut(result, object, size);
}

MODEL("__atomic_store", void storeLarge(Word size, Byte* object, const Byte* value, int order)) {
  check(order == __ATOMIC_RELAXED || order == __ATOMIC_RELEASE || order == __ATOMIC_SEQ_CST,
        ErrorKind::InvalidOrder);
  const Operation operation(object, order);
  copy(object, value, size);
}

MODEL("__atomic_exchange",
      void exchangeLarge(Word size, Byte* object, const Byte* value, Byte* result, int order)) {
  const Operation operation(object, order);
  copyOut(result, object, size);
  copy(object, value, size);
}

// Compilers only warn of an invalid failure order. So one alternative reports it, and the other goes on with
// a relaxed failure, to find what else is wrong.
MODEL("__fencepost_check_failure_order", void checkFailureOrder(bool isValid)) {
  if (!isValid) check(chooseSpuriously(2) == 0, ErrorKind::InvalidOrder);
}
// libstdc++'s own test would stop the thread.
MODEL("std::__is_valid_cmpexch_failure_order(std::memory_order)", bool passesForValid(int /*order*/)) {
  return true;
}

MODEL("__fencepost_fails_spuriously", bool failsSpuriously()) {
  shownAs(nullptr, "|spurious failure");
  return chooseSpuriously(2) != 0;
}

/// Whether padding that has no value differs from the zeros that it is otherwise taken for.
MODEL("__fencepost_padding_differs", bool paddingDiffers(bool hasAny)) {
  if (!hasAny) return false;
  shownAs(nullptr, "|uninitialised padding is not zero");
  return chooseSpuriously(2) != 0;
}

MODEL("__atomic_compare_exchange",
      bool compareLarge(Word size, Byte* object, Byte* expected, const Byte* value, int order, int failure)) {
  // The call has no argument for these, so fencepost-prelude.h adds them to the order.
  enum { IsWeak = 256, ComparesPadding = 512 };
  checkFailureOrder(failure % IsWeak != __ATOMIC_RELEASE && failure % IsWeak != __ATOMIC_ACQ_REL);
  const Operation operation(object, order);
  bool equal = true;
  bool hasPadding = false;
  for (Word i = 0; i < size && equal; ++i) {
    mayBeUninitialised(object);
    const Byte found = object[i];
    mayBeUninitialised(expected);
    equal = found == expected[i];
    if ((failure & ComparesPadding) != 0) hasPadding = hasPadding || unsetBitsOf(expected[i]) != 0;
  }
  equal = equal && !paddingDiffers(hasPadding);
  equal = equal && ((failure & IsWeak) == 0 || !failsSpuriously());
  if (equal) return copy(object, value, size), true;
  return copyOut(expected, object, size), false;
}

// For x86's `lock neg`.
#define NEGATES(bits, Integer)                                                                             \
  MODEL("__fencepost_negate" #bits, Integer negate(Integer* object)) {                                     \
    Integer old = __atomic_load_n(object, __ATOMIC_RELAXED);                                               \
    while (!__atomic_compare_exchange_n(object, &old, static_cast<Integer>(-old), false, __ATOMIC_SEQ_CST, \
                                        __ATOMIC_RELAXED)) {                                               \
    }                                                                                                      \
    return old;                                                                                            \
  }
NEGATES(8, Byte)
NEGATES(16, unsigned short)
NEGATES(32, unsigned)
NEGATES(64, Word)

MODEL("std::_Sp_locker::_Sp_locker(void const*)", void guardPointer(Byte*, const Byte* pointer)) {
  lock(lockOf(guarded = pointer));
}
MODEL("std::_Sp_locker::_Sp_locker(void const*, void const*)",
      void guardPointers(Byte* guard, const Byte* pointer, const Byte* /*expected*/)) {
  guardPointer(guard, pointer);
}
MODEL("std::_Sp_locker::~_Sp_locker()", void unguardPointer(Byte*)) { unlock(lockOf(guarded)); }

}  // namespace fencepost::runtime
