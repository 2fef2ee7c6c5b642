#include "core-lang/execution/lifetimes.hpp"

#include <algorithm>
#include <map>

#include "core-lang/execution/mixed_sizes.hpp"

namespace fencepost {
namespace {

class Lifetimes {
 public:
  Lifetimes(const Execution& execution, const HappensBefore& hb) : execution_(execution), hb_(hb) {
    for (const EventId id : execution.events.ids()) {
      if (execution.events[id].kind == EventKind::Allocate)
        blocks_[execution.events[id].object].push_back({id, {}});
    }
    for (auto& [address, lives] : blocks_)
      std::ranges::sort(
          lives, [&](EventId a, EventId b) { return a != b && hb(a, b); }, &Life::allocation);
    for (const EventId id : execution.events.ids()) {
      if (execution.events[id].kind == EventKind::Free)
        lifeAt(execution.events[id].object, id).frees.push_back(id);
    }
  }

  std::optional<Fault> faultOf(EventId id) {
    const Event& event = execution_.events[id];
    if (event.kind == EventKind::Free) return freeFault(id);
    if (event.kind == EventKind::Notify) return useFault(id, event.object, 1);
    if (!event.location) return std::nullopt;
    return useFault(id, execution_.locations[event.location].address,
                    execution_.locations[event.location].width);
  }

 private:
  /// A static or thread-local variable has one life, with no allocation.
  struct Life {
    EventId allocation;
    std::vector<EventId> frees;
  };

  /// The last life of the block that began before `event`, or else its first.
  Life& lifeAt(Address block, EventId event) {
    std::vector<Life>& lives = blocks_[block];
    if (lives.empty()) lives.emplace_back();
    auto life = lives.end() - 1;
    while (life != lives.begin() && !hb_(life->allocation, event)) --life;
    return *life;
  }

  Fault among(ErrorKind errorKind, std::initializer_list<EventId> involved) const {
    return Fault::among(execution_, errorKind, involved);
  }

  std::optional<Fault> freeFault(EventId id) {
    const Event& free = execution_.events[id];
    if (free.allocationKind == AllocationKind::Stack) return std::nullopt;
    const Life& life = lifeAt(free.object, id);
    if (!life.allocation || execution_.events[life.allocation].allocationKind == AllocationKind::Stack)
      return among(ErrorKind::InvalidFree, {id});
    if (life.frees.front() != id) return among(ErrorKind::DoubleFree, {life.frees.front(), id});
    const Event& allocation = execution_.events[life.allocation];
    if (allocation.allocationKind != free.allocationKind ||
        (free.written != 0 && free.written != allocation.written))
      return among(ErrorKind::MismatchedFree, {life.allocation, id});
    if (!hb_(life.allocation, id)) return among(ErrorKind::UnorderedAllocation, {life.allocation, id});
    return std::nullopt;
  }

  ErrorKind lateUse(const Event& free) const {
    if (free.object.isGlobal()) return ErrorKind::UseAfterDestruction;
    return free.allocationKind == AllocationKind::Stack ? ErrorKind::UseAfterScope : ErrorKind::UseAfterFree;
  }

  std::optional<Fault> useFault(EventId id, Address address, unsigned width) {
    if (!address.isObject()) return std::nullopt;
    const Life& life = lifeAt(address.base(), id);
    if (address.isAllocated()) {
      if (!life.allocation) return among(ErrorKind::InvalidAccess, {id});
      if (!address.fitsIn(execution_.events[life.allocation].written, width))
        return among(ErrorKind::OutOfBounds, {id});
    }
    for (const EventId free : life.frees) {
      if (!hb_(id, free))
        return among(hb_(free, id) ? lateUse(execution_.events[free]) : ErrorKind::DataRace, {free, id});
    }
    const Event& use = execution_.events[id];
    if (const auto unset = use.reads() ? indeterminateIn(use.source, life) : IndeterminateBits();
        unset.forbids(use.loads))
      return unset == IndeterminateBits::destroyed() ? among(unset.error(), {use.source, id})
                                                     : among(unset.error(), {id});
    if (life.allocation && !hb_(life.allocation, id))
      return among(ErrorKind::UnorderedAllocation, {life.allocation, id});
    return std::nullopt;
  }

  /// What an earlier life left in a block counts as uninitialised.
  IndeterminateBits indeterminateIn(EventId write, const Life& life) const {
    const Event& event = execution_.events[write];
    const bool isLeftOver = event.thread && life.allocation && hb_(write, life.allocation);
    return isLeftOver ? IndeterminateBits::allIf(true) : event.uninitialised;
  }

  const Execution& execution_;
  const HappensBefore& hb_;
  std::map<Address, std::vector<Life>> blocks_;
};

}  // namespace

void findMemoryFaults(const Program& program, const Execution& execution, const HappensBefore& hb,
                      std::vector<Fault>& faults) {
  if (program.language == Language::Litmus || program.language == Language::Core) return;
  if (program.addressesBytes()) findMixedRaces(program, execution, hb, faults);
  Lifetimes lifetimes(execution, hb);
  // What a thread does after its first misuse of memory means nothing.
  Table<ThreadId, bool> faulted(execution.threads.size());
  for (const EventId id : execution.events.ids()) {
    const ThreadId thread = execution.events[id].thread;
    if (!thread || faulted[thread]) continue;
    if (std::optional<Fault> fault = lifetimes.faultOf(id)) {
      faulted[thread] = true;
      faults.push_back(std::move(*fault));
    }
  }
}

}  // namespace fencepost
