// What the program's text says about the accesses that a thread may still make.
#pragma once

#include <array>
#include <bitset>
#include <map>

#include "core-lang/ir/assumptions.hpp"
#include "core-lang/thread/thread_state.hpp"

namespace fencepost {

/// One bit for each location that is only accessed directly, and one for each static array that is only
/// indexed. Bit 0 stands for all the others.
using LocationSet = std::bitset<128>;

class Footprints {
 public:
  /// The program must outlive it.
  Footprints(const Program& program, const Assumptions& assumptions);

  // A block that is reused changes hands through a location of its own.
  bool readsMemory(const Instruction& in) const {
    return in.reads() || (reuses_ && in.opcode == Opcode::Allocate);
  }
  bool writesMemory(const Instruction& in) const {
    return in.writes() || (reuses_ && (in.opcode == Opcode::Free || in.opcode == Opcode::Allocate));
  }

  struct Future {
    LocationSet reads;
    LocationSet writes;
    bool forks = false;
    bool joins = false;

    Future& operator|=(const Future& other);
    bool operator==(const Future&) const = default;
  };

  /// With the functions that it calls and the threads that it forks.
  template <class Word>
  Future of(const BasicThreadState<Word>& thread) const {
    Future future = futures_[thread.next];
    for (const auto& caller : thread.callers) future |= afterCalls_[caller.call];
    return future;
  }
  std::size_t bitOf(Address address) const;
  /// `access` is in the program's code.
  std::size_t bitOf(const Instruction& access) const;
  /// The bits that stand for more than one location.
  const LocationSet& shared() const { return shared_; }

 private:
  void assignBits(const Program& program);
  InstructionId idOf(const Instruction& in) const {
    return InstructionId(static_cast<std::size_t>(&in - code_->data()));
  }

  const Code* code_;
  bool reuses_;
  std::map<Address, std::size_t> bits_;
  std::map<GlobalId, std::size_t> arrayBits_;
  std::map<InstructionId, std::size_t> indexedBits_;
  LocationSet shared_{1};
  Table<InstructionId, Future> futures_;  ///< From each instruction until its function returns.
  Table<InstructionId, Future> afterCalls_;
};

}  // namespace fencepost
