// Tells whether a thread has had a lasting effect between two moments, which is half of the test for a spin.
//
// Under the plain rule, every store and every update that writes a new value is one. Three
// reductions elide more, since an execution with such an iteration has a twin without it:
//
// - `repeated-stores`. A plain store of the value that the thread last stored there, if it has released
//   nothing since. A thread that could tell the two stores apart would race with the first. The same goes for
//   an atomic store to an object that no other thread can know of yet.
// - `private-stores`. Stores to the thread's own arrays that leave them as they were.
// - `restoring-writes`. Updates of shared memory that the thread takes back, such as a lock and its unlock.
//
// The last two go into the journal, which any other effect clears. restoring_writes.hpp checks that no other
// thread has seen an elided write.
#pragma once

#include "core-lang/thread/stepper.hpp"
#include "reductions/journal.hpp"
#include "reductions/reduction.hpp"

namespace fencepost {

template <class Word>
struct EffectsMark {
  Word count{};
  Journal::Position position{};
  std::uint32_t repeatedStores = 0;
};

template <class Domain>
class Effects {
 public:
  using Word = typename Domain::Word;
  using Mark = EffectsMark<Word>;
  using Kind = Journal::Kind;

  Journal journal;

  Mark mark() const { return {count_, journal.end(), repeatedStores_}; }

  /// 1 or 0, or nothing if that must be decided first. Unless it `mayRestore`, each shared write counts.
  std::optional<Value> hasEffectSince(Stepper<Domain>& step, const Mark& mark, bool mayRestore) const {
    if (!journal.reaches(mark.position)) return 1;
    const auto entries = journal.between(mark.position, journal.end());
    if ((!mayRestore && std::ranges::any_of(entries, &Journal::Entry::isShared)) ||
        !Journal::restores(entries, step.thread.registers.size()))
      return 1;
    return step.differ(mark.count, count_);
  }

  /// Of a stretch with no effect: would the plain rule have seen one?
  bool hasElidedSince(const Mark& mark) const {
    return mark.repeatedStores != repeatedStores_ ||
           std::ranges::any_of(
               journal.between(mark.position, journal.end()),
               [](const Journal::Entry& entry) { return entry.kind == Kind::Private || entry.isShared(); });
  }

  void add() { journal.clear(); }

  /// Before the step's action is completed. `written` is what an update writes.
  void noteAction(Stepper<Domain>& step, Reductions reductions, const BasicReply<Word>& reply, Word written) {
    const Instruction& in = step.instruction();
    const bool logsWrites = !step.program.asksForCounts();
    switch (step.action.kind) {
      case ActionKind::Write:
        if (in.isAccess() && in.variant != Variant::Mirrored) noteStore(step, reductions, logsWrites);
        return;
      case ActionKind::Update:
      case ActionKind::CompareExchange:
      case ActionKind::Lock:
        if (!reply.succeeded || !in.isAccess() || in.isClockAccess()) return;
        noteChange(step, logsWrites, acquires(in.order) ? Kind::Acquire : Kind::Update,
                   step.action.address.bits, reply.value, written);
        // A lock releases nothing.
        if (!in.isMutexAccess()) notePublication();
        return;
      case ActionKind::Allocate: return noteAllocation(step, reductions);
      case ActionKind::Free: return noteFree(step);
      case ActionKind::Fork: return notePublication(), add();
      case ActionKind::Join:
      case ActionKind::Detach:
        if (step.program.joinsOnlyOnce()) add();
        return;
      default: return;
    }
  }

  void notePrivateWrite(Stepper<Domain>& step, Reductions reductions,
                        const steps::PrivateWrite<Word>& write) {
    noteChange(step, reductions.has(Reduction::PrivateStores), Kind::Private, write.place, write.before,
               write.after);
  }

  /// The thread has taken a recursive mutex once more, or given one such level back. A spin must do both.
  void noteRecursion(Stepper<Domain>& step, Address mutex, bool takes) {
    const auto levels =
        static_cast<Value>(std::ranges::count(step.thread.heldMutexes, mutex, &HeldMutex::address));
    journal.add({Kind::Level, mutex.bits, takes ? levels - 1 : levels + 1, levels});
  }

 private:
  static constexpr std::size_t mostRemembered = 8;

  struct OwnWrite {
    Address address;
    std::uint8_t width;
    IndeterminateBits uninitialised;
    Word value;
  };

  void noteChange(Stepper<Domain>& step, bool logs, Kind kind, Value place, Word before, Word after) {
    const std::optional<Value> from = step.domain.known(before);
    const std::optional<Value> to = step.domain.known(after);
    if (!from || !to) {
      count_ = step.apply(Operator::Add, count_, step.apply(Operator::NotEqual, before, after));
    } else if (*from != *to) {
      logs ? journal.add({kind, place, *from, *to}) : add();
    }
  }

  /// The thread has done something through which another may learn of all that it has done.
  void notePublication() {
    ownWrites_.clear();
    unpublished_.clear();
  }

  void noteStore(Stepper<Domain>& step, Reductions reductions, bool logsWrites) {
    const auto& store = step.action;
    // Where races are accepted, a plain store can publish an object.
    const bool isHidden = step.instruction().opcode == Opcode::Store && step.program.acceptedRaces.empty() &&
                          std::ranges::count(unpublished_, store.address.base()) != 0;
    if (store.order != Order::Plain && !isHidden) {
      notePublication();
      const std::optional<Value> value = step.domain.known(store.value);
      return logsWrites && value && releases(store.order)
                 ? journal.add({Kind::Release, store.address.bits, 0, *value})
                 : add();
    }
    if (!reductions.has(Reduction::RepeatedStores) || step.assumptions.racyStores.contains(step.thread.next))
      return add();
    const auto overlaps = [&](const OwnWrite& write) {
      return write.address < store.address + store.width && store.address < write.address + write.width;
    };
    const auto last = std::ranges::find_if(ownWrites_, overlaps);
    if (last != ownWrites_.end() && last->address == store.address && last->width == store.width &&
        last->uninitialised == store.uninitialised && last->value == store.value) {
      ++repeatedStores_;
      return;
    }
    add();
    std::erase_if(ownWrites_, overlaps);
    if (ownWrites_.size() == mostRemembered) ownWrites_.erase(ownWrites_.begin());
    ownWrites_.push_back({store.address, store.width, store.uninitialised, store.value});
  }

  void noteAllocation(Stepper<Domain>& step, Reductions reductions) {
    const auto& made = step.action;
    if (made.allocationKind != AllocationKind::Stack) add();
    if (reductions.has(Reduction::RepeatedStores) && made.address == made.fresh &&
        unpublished_.size() < mostRemembered)
      unpublished_.push_back(made.address);
  }

  void noteFree(Stepper<Domain>& step) {
    const Address object = step.action.address;
    if (step.action.allocationKind != AllocationKind::Stack) add();
    std::erase(unpublished_, object);
    std::erase_if(ownWrites_, [&](const OwnWrite& write) { return write.address.base() == object; });
  }

  Word count_{};  ///< Of the writes that are changes only for some values of a symbol.
  std::uint32_t repeatedStores_ = 0;
  std::vector<OwnWrite> ownWrites_;   ///< Its latest plain stores since it last published anything.
  std::vector<Address> unpublished_;  ///< Objects that no other thread can know of.
};

}  // namespace fencepost
