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

/// The guard of a `shared_ptr` has no room for it, and guards never nest.
thread_local const Byte* guarded = nullptr;

}  // namespace

MODEL("__atomic_load", void loadLarge(Word size, const Byte* object, Byte* result, int order)) {
  check(order != __ATOMIC_RELEASE && order != __ATOMIC_ACQ_REL, ErrorKind::InvalidOrder);
  const Operation operation(object, order);
  copy(result, object, size);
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
  copy(result, object, size);
  copy(object, value, size);
}

MODEL("__atomic_compare_exchange", bool compareLarge(Word size, Byte* object, Byte* expected,
                                                     const Byte* value, int order, int /*failure*/)) {
  const Operation operation(object, order);
  bool equal = true;
  for (Word i = 0; i < size && equal; ++i) {
    mayBeUninitialised(object);
    const Byte found = object[i];
    mayBeUninitialised(expected);
    equal = found == expected[i];
  }
  copy(equal ? object : expected, equal ? value : object, size);
  return equal;
}

MODEL("std::_Sp_locker::_Sp_locker(void const*)", void guardPointer(Byte*, const Byte* pointer)) {
  lock(lockOf(guarded = pointer));
}
MODEL("std::_Sp_locker::_Sp_locker(void const*, void const*)",
      void guardPointers(Byte* guard, const Byte* pointer, const Byte* /*expected*/)) {
  guardPointer(guard, pointer);
}
MODEL("std::_Sp_locker::~_Sp_locker()", void unguardPointer(Byte*)) { unlock(lockOf(guarded)); }

}  // namespace fencepost::runtime
