// What libstdc++ keeps in its binary of futures. Its own templates keep the shared state, and set its flag
// with a release.
#include "library-models/cxx/exceptions.hpp"

namespace fencepost::runtime {

/// A result begins with its table, and the exception if there is one.
struct FutureResult {
  Word table;
  Byte* exception;
};

/// The promise to make a state ready when the thread ends.
struct MakeReady {
  struct State {
    Word table;
    FutureResult* result;
    unsigned status;
  };
  /// Of a `shared_ptr`.
  struct Counts {
    struct Methods {
      Word destructors[2];
      void (*dispose)(Counts*);
      void (*destroy)(Counts*);
    };
    const Methods* methods;
    int uses;
    int weakUses;
  };
  Word unused[2];
  State* state;
  Counts* counts;
};

namespace {

bool awaitChange(const int* word, int old, bool isTimed, const Time& deadline, Clock clock) {
  while (__atomic_load_n(word, __ATOMIC_RELAXED) == old) {
    if (isTimed && !deadline.isEndless(clock)) return timeOut(deadline, clock), false;
  }
  return true;
}

bool shareIfAlive(MakeReady::Counts* counts) {
  for (;;) {
    int uses = __atomic_load_n(&counts->uses, __ATOMIC_RELAXED);
    if (uses == 0) return false;
    if (__atomic_compare_exchange_n(&counts->uses, &uses, uses + 1, false, __ATOMIC_ACQ_REL,
                                    __ATOMIC_RELAXED))
      return true;
  }
}

void makeReady(Byte* argument) {
  auto* promise = reinterpret_cast<MakeReady*>(argument);
  MakeReady::Counts* counts = promise->counts;
  int weakUses = 1;
  if (shareIfAlive(counts)) {
    __atomic_exchange_n(&promise->state->status, 1, __ATOMIC_RELEASE);
    if (__atomic_sub_fetch(&counts->uses, 1, __ATOMIC_ACQ_REL) == 0)
      counts->methods->dispose(counts), ++weakUses;
  }
  if (__atomic_sub_fetch(&counts->weakUses, weakUses, __ATOMIC_ACQ_REL) == 0)
    counts->methods->destroy(counts);
  ::operator delete(promise);
}

}  // namespace

MODEL("std::__future_base::_Result_base::_Result_base()", void constructResult(FutureResult* result)) {
  result->exception = nullptr;
}
MODEL("std::__future_base::_Result_base::~_Result_base()", void destroyResult(FutureResult* result)) {
  if (result->exception != nullptr) Exception::of(result->exception)->drop();
}
MODEL("std::__future_base::_State_baseV2::_Make_ready::_M_set()", void makeReadyAtExit(Byte* promise)) {
  afterThreadDestructors(makeReady, promise);
}

// A future is notified whenever its state changes, so a wait for it needs only to see the change.
#define WAITS_FOR_FUTURE(symbol, name, clock)                                                       \
  MODEL("_ZNSt28__atomic_futex_unsigned_base" symbol                                                \
        "EPjjbNSt6chrono8durationIlSt5ratioILl1ELl1EEEENS2_IlS3_ILl1ELl1000000000EEEE",             \
        bool name(Byte*, const int* word, int old, bool isTimed, long seconds, long nanoseconds)) { \
    return awaitChange(word, old, isTimed, {seconds, nanoseconds}, clock);                          \
  }

WAITS_FOR_FUTURE("19_M_futex_wait_until", awaitFuture, Clock::Real)
WAITS_FOR_FUTURE("26_M_futex_wait_until_steady", awaitFutureSteadily, Clock::Monotonic)
MODEL("_ZNSt28__atomic_futex_unsigned_base19_M_futex_notify_allEPj", void announceFuture(int*)) {}

}  // namespace fencepost::runtime
