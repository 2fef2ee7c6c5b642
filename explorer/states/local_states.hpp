// The states of single threads, each kept once, and the steps between them. A step is run once and then
// looked up.
#pragma once

#include <deque>
#include <mutex>
#include <unordered_map>

#include "base/hash.hpp"
#include "core-lang/thread/interpreter.hpp"
#include "core-lang/thread/merging.hpp"
#include "explorer/states/live_registers.hpp"

namespace fencepost::states {

/// Could `value` point into an allocated object, with or without a tag? Small negative numbers do not.
inline bool mayPoint(Value value) {
  const Address address = Address{value}.bare();
  return address.isAllocated() && address.owner() != Owner{0xFF};
}

struct LocalState {
  Action action;
  const Instruction* instruction = nullptr;
  /// Digests of the whole; of that without the numbers of its next objects; and of that without its name and
  /// pointers.
  Value exactHash = 0;
  Value hashModuloAllocation = 0;
  Value hashModuloSymmetry = 0;
  std::vector<Value> pointers;
  bool isBlindAddition = false;  ///< It adds to an atomic, and does not use what it reads.
  Value meetingSize = 0;         ///< See `Instruction::meets`.
  Thread thread;
};

struct LocalStep {
  const LocalState* from = nullptr;
  Reply reply;
  const LocalState* to = nullptr;
  Value written = 0;
  Merging::SymmetryBreakers seen;
  Observations observations;
};

/// Any thread may use it.
class LocalStateCache {
 public:
  explicit LocalStateCache(const Program& program)
      : program_(program), interpreter_(program, {.reduces = false}), liveRegisters_(program) {}

  /// To the first point of the main thread, or of the thread that `fork` makes.
  const LocalStep& start(const LocalState* fork);
  const LocalStep& step(const LocalState& from, const Reply& reply);
  std::size_t bytes() const { return bytes_; }

  /// One worker's recent steps, which it can take without a lock.
  class Cache {
   public:
    explicit Cache(LocalStateCache& points) : points_(points) {}
    LocalStateCache& points() { return points_; }
    const LocalStep& step(const LocalState& from, const Reply& reply = {});

   private:
    static constexpr unsigned bits = 15;
    LocalStateCache& points_;
    std::vector<const LocalStep*> slots_ = std::vector<const LocalStep*>(std::size_t{1} << bits);
  };

 private:
  void finish(LocalStep& edge, Thread& thread);
  void forgetWhatIsDead(Thread& thread, const Action& action);
  const LocalState& intern(Thread& thread, const Action& action);

  const Program& program_;
  BasicInterpreter<Merging> interpreter_;
  std::mutex mutex_;
  Merging domain_;
  LiveRegisters liveRegisters_;
  std::unordered_map<Fingerprint, LocalState, Fingerprint::Hash> points_;
  std::unordered_map<Fingerprint, LocalStep, Fingerprint::Hash> edges_;
  std::size_t bytes_ = 0;
};

}  // namespace fencepost::states
