// The atomic sections of SV-COMP, and the hazard pointers of GenMC.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

int sections __asm__("atomic section") = 0;

constexpr unsigned mostThreads = 16;
constexpr unsigned hazardsOfThread = 8;

// Each thread has a row, so no address depends on the schedule.
const Byte* hazards[mostThreads][hazardsOfThread];
unsigned hazardCounts[mostThreads];
thread_local unsigned takenHazards = 0;
thread_local unsigned madeHazards = 0;

}  // namespace

// Sections exclude each other, and may nest. An access outside all of them races with one inside.
MODEL("__fencepost_enter_section", void enterSection()) {
  if (!holds(&sections, LocksetOp::Again)) lock(&sections);
}
MODEL("__fencepost_leave_section", void leaveSection()) { unlock(&sections); }

MODEL("__VERIFIER_hp_alloc", const Byte** takeHazard()) {
  const auto thread = static_cast<unsigned>(self());
  const auto index = static_cast<unsigned>(__builtin_ctz(~takenHazards));
  if (thread >= mostThreads || index >= hazardsOfThread)
    refuseUse("hazard pointers are modelled for the first 16 threads, with 8 for each");
  takenHazards |= 1U << index;
  if (index == madeHazards) __atomic_store_n(&hazardCounts[thread], ++madeHazards, __ATOMIC_SEQ_CST);
  return &hazards[thread][index];
}

// Michael's protocol (TPDS 2004).
MODEL("__VERIFIER_hp_protect", const Byte* protect(const Byte** hazard, const Byte* const* source)) {
  for (const Byte* seen = __atomic_load_n(source, __ATOMIC_RELAXED);;) {
    __atomic_store_n(hazard, seen, __ATOMIC_SEQ_CST);
    const Byte* again = __atomic_load_n(source, __ATOMIC_SEQ_CST);
    if (again == seen) return seen;
    seen = again;
  }
}

MODEL("__VERIFIER_hp_clear", void clearHazard(const Byte** hazard)) {
  __atomic_store_n(hazard, nullptr, __ATOMIC_RELEASE);
}

MODEL("__VERIFIER_hp_free", void freeHazard(const Byte** hazard)) {
  clearHazard(hazard);
  takenHazards &= ~(1U << static_cast<unsigned>(hazard - hazards[0]) % hazardsOfThread);
}

// An object is freed at once, or never. In some other execution its last hazard is cleared before this.
MODEL("__VERIFIER_hp_retire", void retire(Byte* object)) {
  __atomic_thread_fence(__ATOMIC_SEQ_CST);
  for (unsigned thread = 0; thread < mostThreads; ++thread) {
    for (unsigned left = __atomic_load_n(&hazardCounts[thread], __ATOMIC_ACQUIRE); left-- > 0;) {
      if (__atomic_load_n(&hazards[thread][left], __ATOMIC_ACQUIRE) == object) return;
    }
  }
  release(object, 0, AllocationKind::Malloc);
}

}  // namespace fencepost::runtime
