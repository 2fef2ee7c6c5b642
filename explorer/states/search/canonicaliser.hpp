// Gives equal keys to states that have the same futures.
//
// The key leaves out the numbers of tokens and, where the lore allows, the addresses of objects and the names
// of threads in a group. Those are put in an order that depends only on what they hold. Where that order
// ties, two equal states may get two keys, which costs time and loses nothing.
#pragma once

#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {

/// May `self` change places with another of its group?
inline bool isSymmetric(const Precision& precision, const ThreadState& self) {
  return self.group && !precision.namesMatter && !precision.addressesMatter;
}

class Canonicaliser {
 public:
  explicit Canonicaliser(const Precision& precision) : precision_(precision) {}

  /// Also tidies `state`, and drops the objects that nothing points to.
  Fingerprint of(State& state);

 private:
  void reach(Value value);
  void reachAll(std::size_t index);
  void place(std::size_t self);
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
  std::vector<std::size_t> reached_;
  std::size_t followed_ = 0;
  std::vector<std::size_t> placed_;
  std::vector<std::pair<Value, std::size_t>> unplaced_;
  /// For each token, the sums of the weights of what it stands for, and of the views that have it.
  std::array<Value, View::capacity> meanings_{};
  std::array<Value, View::capacity> holders_{};
  std::vector<Value> scratch_;
};

}  // namespace fencepost::states
