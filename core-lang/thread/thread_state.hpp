// All that decides what a thread does next, as one value.
//
// Invariant: two threads in equal states, given equal replies, make equal actions for ever. Nothing that a
// reduction keeps belongs here.
#pragma once

#include <cstdint>
#include <vector>

#include "core-lang/ir/address.hpp"

namespace fencepost {

struct Caller {
  InstructionId call;
  std::uint32_t frame = 0;
  std::uint32_t stackObjects = 0;  ///< How many were alive at the call.
  bool operator==(const Caller&) const = default;
};

/// A recursive mutex has one for each level.
struct HeldMutex {
  Address address;
  InstructionId origin;    ///< Of the lock.
  bool strict = false;     ///< It must be given back before its thread ends.
  bool exclusive = false;  ///< It was taken by `Lock` or `TryLock`, and not by `Holds`.
  bool operator==(const HeldMutex&) const = default;
};

/// Where to report an action whose own instruction has no line of the user's.
struct FallbackOrigins {
  InstructionId fork;    ///< The fork that made the thread, or the return from `main`.
  InstructionId thrown;  ///< Its last throw.
  bool operator==(const FallbackOrigins&) const = default;
};

/// How many objects of each range of addresses the thread has allocated.
using AllocationCounts = std::array<std::uint16_t, Address::objectsIn.size()>;

/// How far an allocation or a free has come, if it takes several events. See steps/objects.hpp.
struct HandOver {
  enum class Stage : std::uint8_t { Start, Synchronising, Chosen, Refused };
  Stage stage = Stage::Start;
  std::uint32_t candidate = 0;  ///< The freed block that it reuses, counted from 1.
  bool operator==(const HandOver&) const = default;
};

/// How far an access has come, if it is divided. All zero between accesses. See steps/accesses.hpp.
template <class Word>
struct PartialAccess {
  std::uint32_t bytesDone = 0;
  bool holdsWhole = false;  ///< `loaded` is the atomic that it is a lane of: see steps/lanes.hpp.
  Value uninitialised = 0;  ///< A mask of the indeterminate bits so far.
  Word loaded{};
  bool operator==(const PartialAccess&) const = default;
};

template <class Word>
struct BasicThreadState {
  ThreadName name;
  Owner owner{};        ///< The range of addresses that its objects come from.
  FunctionId function;  ///< The one that it started in.
  FallbackOrigins origins;
  InstructionId next;
  std::uint32_t frame = 0;  ///< Where the current call's registers begin.
  std::vector<Word> registers;
  std::vector<Caller> callers;
  std::uint32_t children = 0;
  bool hasJoined = false;                   ///< Of the main thread: the program has made it join another.
  std::vector<ThreadName> unjoinedThreads;  ///< The pthreads that it knows to be neither joined nor detached.
  std::vector<HeldMutex> heldMutexes;
  AllocationCounts allocated{};
  std::vector<Address> stackObjects;  ///< Its escaping locals that are in scope.
  std::vector<Address> threadLocals;  ///< Those that it has used, and that must die with it.
  HandOver handOver;
  PartialAccess<Word> partial;

  bool operator==(const BasicThreadState&) const = default;
};

using ThreadState = BasicThreadState<Value>;

/// Gives every field of `state` to `hasher`, by what the field can affect:
///
/// - `number(Value)`: the thread's actions;
/// - `word(Value)`: the same, and it may be a pointer;
/// - `name(Value)`: which thread this is;
/// - `label(Value)`: only the addresses of objects to come, and the places that reports give.
///
/// Each structure is bound whole, so a field that is added without a line here does not compile.
template <class Hasher>
void hashState(const ThreadState& state, Hasher& hasher) {
  const auto& [name, owner, function, origins, next, frame, registers, callers, children, hasJoined,
               unjoinedThreads, heldMutexes, allocated, stackObjects, threadLocals, handOver, partial] =
      state;
  const auto& [fork, thrown] = origins;
  const auto& [small, large, huge] = allocated;
  const auto& [stage, candidate] = handOver;
  const auto& [bytesDone, holdsWhole, uninitialised, loaded] = partial;
  hasher.name(name.code);
  hasher.name(static_cast<Value>(owner));
  for (const Value label : {function.get(), fork.get(), thrown.get()}) hasher.label(label);
  hasher.label(Value{huge} << 32U | Value{large} << 16U | small);
  for (const Value number :
       {next.get(), frame, children, std::uint32_t{static_cast<std::uint8_t>(stage)}, candidate, bytesDone})
    hasher.number(number);
  for (const Value number : {uninitialised, loaded, registers.size(), callers.size(), unjoinedThreads.size(),
                             heldMutexes.size(), stackObjects.size(), threadLocals.size()})
    hasher.number(number);
  hasher.number((hasJoined ? 1U : 0U) | (holdsWhole ? 2U : 0U));
  for (const Value word : registers) hasher.word(word);
  for (const auto& [call, callersFrame, alive] : callers) {
    for (const Value number : {call.get(), callersFrame, alive}) hasher.number(number);
  }
  for (const ThreadName unjoined : unjoinedThreads) hasher.number(unjoined.code);
  for (const auto& [address, origin, strict, exclusive] : heldMutexes) {
    hasher.word(address.bits);
    hasher.label(origin.get());
    hasher.number((strict ? 1U : 0U) | (exclusive ? 2U : 0U));
  }
  for (const Address local : stackObjects) hasher.word(local.bits);
  for (const Address local : threadLocals) hasher.word(local.bits);
}

}  // namespace fencepost
