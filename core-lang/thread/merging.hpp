// The interpreter's domain for a search that merges equal states.
//
// Its words are numbers. A loop is then a cycle of states, so the thread keeps no count of its rounds. Such a
// search renames objects and threads, so the domain notices what would make their names matter.
#pragma once

#include <optional>
#include <unordered_set>

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost {

class Merging {
 public:
  using Word = Value;

  struct SymmetryBreakers {
    /// A pointer went into a value that is no pointer to the same object, and that depends on where that
    /// lies.
    bool hidesPointer = false;
    /// A thread other than the main one used its own name.
    bool usesName = false;
    /// The last `RepeatLoop`, and its origin.
    InstructionId repeat;
    InstructionId repeatOrigin;
  };
  SymmetryBreakers seen;

  void addObject(Address object) { objects_.insert(object); }

  Word apply(Operator operation, NumberType type, Word left, Word right) {
    const Word result = compute(operation, type, left, right);
    if (isPointer(left) || isPointer(right))
      seen.hidesPointer = seen.hidesPointer || !isPlaceless(operation, left, right, result);
    return result;
  }
  static std::optional<Value> known(Word word) { return word; }

 private:
  static Address objectOf(Word word) { return Address{word}.bare().base(); }
  bool isPointer(Word word) const {
    return Address{word}.bare().isAllocated() && objects_.contains(objectOf(word));
  }
  bool isPlaceless(Operator operation, Word left, Word right, Word result) const;

  struct Hash {
    std::size_t operator()(Address address) const noexcept { return address.bits >> 12U; }
  };
  std::unordered_set<Address, Hash> objects_;
};

}  // namespace fencepost
