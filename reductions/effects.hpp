// Tells whether a thread has had a lasting effect between two moments, which is half of the test for a spin.
//
// It keeps a sum that an effect changes. Under the plain rule, every store and every update that writes a new
// value is one. Three reductions elide more, since an execution with such an iteration has a twin without it:
//
// - `repeated-stores`. A plain store of the value that the thread last stored there, if it has released
//   nothing since. A thread that could tell the two stores apart would race with the first. The same goes for
//   an atomic store to an object that no other thread can know of yet.
// - `private-stores`. Stores to the thread's own arrays that cancel each other.
// - `brief-locks`. Taking a mutex and giving it back. Only a failed attempt to lock can see that, which
//   brief_locks.hpp checks.
//
// Effects that may cancel add pseudo-random weights, so a sum that is unchanged by chance is possible but
// unlikely.
#pragma once

#include "base/hash.hpp"
#include "core-lang/thread/stepper.hpp"
#include "reductions/reduction.hpp"

namespace fencepost {

template <class Domain>
class Effects {
 public:
  using Word = typename Domain::Word;

  Word sum() const { return sum_; }
  /// How many effects a reduction has kept out of the sum, or will cancel.
  std::uint32_t elided() const { return elided_; }

  void add(Stepper<Domain>& step, Value weight = 1) {
    sum_ = step.apply(Operator::Add, sum_, step.number(weight));
  }

  /// Before the step's action is completed. `written` is what an update writes, and `serial` counts the
  /// thread's events.
  void noteAction(Stepper<Domain>& step, Reductions reductions, const BasicReply<Word>& reply, Word written,
                  std::uint32_t serial) {
    const Instruction& in = step.instruction();
    switch (step.action.kind) {
      case ActionKind::Write:
        if (in.opcode == Opcode::Unlock) return noteUnlock(step);
        if (in.opcode == Opcode::Store && in.variant != Variant::Mirrored) noteStore(step, reductions);
        return;
      case ActionKind::Update:
      case ActionKind::CompareExchange:
      case ActionKind::Lock:
        if (!reply.succeeded || !in.isAccess() || in.isClockAccess()) return;
        if (in.isMutexAccess()) return noteLock(step, reductions, serial);
        addIfChanged(step, reply.value, written);
        return notePublication();
      case ActionKind::Allocate: return noteAllocation(step, reductions);
      case ActionKind::Free: return noteFree(step);
      case ActionKind::Fork: return notePublication(), add(step);
      case ActionKind::Join:
      case ActionKind::Detach:
        if (step.program.joinsOnlyOnce()) add(step);
        return;
      default: return;
    }
  }

  void notePrivateWrite(Stepper<Domain>& step, Reductions reductions,
                        const steps::PrivateWrite<Word>& write) {
    if (!reductions.has(Reduction::PrivateStores)) return addIfChanged(step, write.before, write.after);
    elided_ += write.before == write.after ? 0U : 1U;
    const Word difference = step.apply(Operator::Subtract, write.after, write.before);
    sum_ = step.apply(Operator::Add, sum_,
                      step.apply(Operator::Multiply, difference, step.number(weightOf(write.place))));
  }

  /// The thread has taken a recursive mutex once more, or given one such level back. A spin must do both.
  void noteRecursion(Stepper<Domain>& step, bool takes) {
    constexpr Value weight = Value{1} << 32U;
    add(step, takes ? weight : 0 - weight);
  }

 private:
  static constexpr std::size_t mostRemembered = 8;

  struct OwnWrite {
    Address address;
    std::uint8_t width;
    Word value;
  };
  struct BriefLock {
    Address mutex;
    Value weight;  ///< What taking it added to the sum, and what giving it back takes away.
  };

  /// Odd, so that no multiple of it but 0 vanishes.
  static constexpr Value weightOf(Value seed) { return mixBits(mixBits(seed) + 1) | 1U; }

  void addIfChanged(Stepper<Domain>& step, Word before, Word after) {
    sum_ = step.apply(Operator::Add, sum_, step.apply(Operator::NotEqual, before, after));
  }

  /// The thread has done something through which another may learn of all that it has done.
  void notePublication() {
    ownWrites_.clear();
    unpublished_.clear();
  }

  void noteStore(Stepper<Domain>& step, Reductions reductions) {
    if (!reductions.has(Reduction::RepeatedStores)) return add(step);
    const auto& store = step.action;
    // Where races are accepted, a plain store can publish an object.
    const bool isHidden =
        step.program.acceptedRaces.empty() && std::ranges::count(unpublished_, store.address.base()) != 0;
    if (store.order != Order::Plain && !isHidden) return notePublication(), add(step);
    const auto overlaps = [&](const OwnWrite& write) {
      return write.address < store.address + store.width && store.address < write.address + write.width;
    };
    const auto last = std::ranges::find_if(ownWrites_, overlaps);
    if (last != ownWrites_.end() && last->address == store.address && last->width == store.width &&
        !store.uninitialised && last->value == store.value) {
      ++elided_;
      return;
    }
    add(step);
    std::erase_if(ownWrites_, overlaps);
    if (ownWrites_.size() == mostRemembered) ownWrites_.erase(ownWrites_.begin());
    if (!store.uninitialised) ownWrites_.push_back({store.address, store.width, store.value});
  }

  void noteLock(Stepper<Domain>& step, Reductions reductions, std::uint32_t serial) {
    if (!reductions.has(Reduction::BriefLocks) || step.assumptions.lockElisionDisabled) return add(step);
    // Each acquisition has its own weight: to give a mutex up and take it again lets other threads in.
    briefLocks_.push_back({step.action.address, weightOf(~Value{serial})});
    add(step, briefLocks_.back().weight);
  }

  void noteUnlock(Stepper<Domain>& step) {
    notePublication();
    const auto lock = std::ranges::find(briefLocks_, step.action.address, &BriefLock::mutex);
    if (lock == briefLocks_.end()) return add(step);
    add(step, 0 - lock->weight);
    ++elided_;
    briefLocks_.erase(lock);
  }

  void noteAllocation(Stepper<Domain>& step, Reductions reductions) {
    const auto& made = step.action;
    if (made.allocationKind != AllocationKind::Stack) add(step);
    if (reductions.has(Reduction::RepeatedStores) && made.address == made.fresh &&
        unpublished_.size() < mostRemembered)
      unpublished_.push_back(made.address);
  }

  void noteFree(Stepper<Domain>& step) {
    const Address object = step.action.address;
    if (step.action.allocationKind != AllocationKind::Stack) add(step);
    std::erase(unpublished_, object);
    std::erase_if(ownWrites_, [&](const OwnWrite& write) { return write.address.base() == object; });
  }

  Word sum_{};
  std::uint32_t elided_ = 0;
  std::vector<OwnWrite> ownWrites_;   ///< Its latest plain stores since it last published anything.
  std::vector<Address> unpublished_;  ///< Objects that no other thread can know of.
  std::vector<BriefLock> briefLocks_;
};

}  // namespace fencepost
