// The five places where the machine departs from the paper's figures. docs/machine.md has a witness for
// each. Every choice between the printed rule and the corrected one is made in this file.
#pragma once

#include <array>
#include <bitset>
#include <string_view>

#include "operational/state.hpp"

namespace fencepost {

enum class Correction : std::uint8_t { ElementClock, MarkSc, ScFilter, SeparateMark, AcquireFirst };

/// In the order of `Correction`.
inline constexpr std::array<std::string_view, 5> correctionNames{"element-clock", "mark-sc", "sc-filter",
                                                                 "separate-mark", "acquire-first"};

class Rules {
 public:
  /// Turns a correction off.
  void useAsPrinted(Correction correction) { printed_.set(static_cast<std::size_t>(correction)); }
  void correct(Correction correction) { printed_.reset(static_cast<std::size_t>(correction)); }
  bool asPrinted(Correction correction) const { return printed_[static_cast<std::size_t>(correction)]; }

  /// Since C++20, only updates continue a release sequence.
  void useCxx20Sequences() { ownStoresContinue_ = false; }
  bool ownStoresContinueSequences() const { return ownStoresContinue_; }

  /// As printed, a load acquires the location's current clock, even when it reads an old store.
  const VectorClock& clockAcquired(const AtomicLocation& location, const StoreElement& read) const {
    return asPrinted(Correction::ElementClock) ? location.clock : read.clock;
  }

  /// As printed, a seq_cst store flags only itself.
  bool marksEarlierStores() const { return !asPrinted(Correction::MarkSc); }

  /// As printed, every load skips all marked elements but the last.
  bool skipsMarkedStores(Order load) const {
    return load == Order::SeqCst || asPrinted(Correction::ScFilter);
  }

  /// As printed, one flag means both "is seq_cst" and "is marked".
  bool isSeqCstStore(const StoreElement& element) const {
    return asPrinted(Correction::SeparateMark) ? element.marked : element.seqCst;
  }

  /// The paper gives no order for the halves of a fence. Releasing first loses what the fence acquires.
  bool fenceAcquiresFirst() const { return !asPrinted(Correction::AcquireFirst); }

 private:
  std::bitset<correctionNames.size()> printed_;
  bool ownStoresContinue_ = true;
};

}  // namespace fencepost
