// The key of a state: a hash of its canonical form under renaming (symmetry reduction, after Ip and Dill).
//
// The key leaves out the numbers of tokens and, where the precision allows, the addresses of objects and the
// names of the threads in a group. Those are put in an order that depends only on what they hold.
//
// Invariant: but for collisions of the 64-bit hashes of their parts, two states have one key only if such a
// renaming gives them the same futures. The converse need not hold. Where the order ties, equal states may
// get two keys, which only costs time.
#pragma once

#include "explorer/states/abstraction/precision.hpp"
#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {

/// May `self` change places with another of its group?
inline bool isSymmetric(const Precision& precision, const ThreadState& self) {
  return self.group && !precision.namesMatter && !precision.addressesMatter;
}

class Canonicaliser {
 public:
  explicit Canonicaliser(const Precision& precision) : precision_(precision) {}

  /// Also collects the garbage of `state`, with the objects that nothing points to, and ends its transaction:
  /// no record stays `isNew`.
  Fingerprint of(State& state);

 private:
  void reach(Value value);
  void reachAll(std::size_t index);
  void place(ThreadSlot thread);
  Value nameOf(Value value) const;
  Value signatureOf(const ThreadState& self) const;
  void placeSymmetric();
  void order();
  bool dropGarbage(State& state);
  void addView(const View& view, Value weight);
  Value digestOfContents(std::size_t index);

  const Precision& precision_;
  const State* state_ = nullptr;
  std::vector<std::uint32_t> numbers_;  ///< Of each object, from 1, or 0 if it has not been reached.
  std::vector<std::size_t> reached_;    ///< The objects, in canonical order.
  std::size_t followed_ = 0;            ///< How many of those have had their pointers followed.
  std::vector<ThreadSlot> placed_;      ///< The threads, in canonical order.
  std::vector<std::pair<Value, ThreadSlot>> unplaced_;  ///< Symmetric threads, with their signatures.
  /// For each token, a hash of the messages and records that it names, and one of the views that have it.
  std::array<Value, View::capacity> meanings_{};
  std::array<Value, View::capacity> holders_{};
  std::vector<Value> scratch_;
};

}  // namespace fencepost::states
