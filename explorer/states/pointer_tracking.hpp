// The interpreter's domain (see core-lang/thread/concrete.hpp) for a search that renames objects and threads.
//
// Its words are numbers. Renaming is sound only while nothing that a thread computes depends on the names, so
// the domain notices each computation that does. It errs towards noticing.
#pragma once

#include <optional>
#include <unordered_set>

#include "core-lang/ir/arithmetic.hpp"

namespace fencepost::states {

class PointerTracking {
 public:
  using Word = Value;
  static constexpr bool isSymbolic = false;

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
  Word convert(NumberType type, Word word) {
    return type.bits == 64 ? word : apply(Operator::Convert, type, word, 0);
  }
  static Word after(Word /*dependency*/, Word value) { return value; }
  void noteOwnName(ThreadName thread) { seen.usesName = seen.usesName || thread != ThreadName{}; }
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

}  // namespace fencepost::states
