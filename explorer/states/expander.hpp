// All that can follow one state.
#pragma once

#include "explorer/states/keys.hpp"
#include "explorer/states/turns.hpp"

namespace fencepost::states {

/// What a state is, besides its successors.
struct Standing {
  bool finished = false;       ///< Every thread has ended.
  bool ends = false;           ///< That, or a thread stops for good if it reads the latest writes.
  bool hidesBlocking = false;  ///< See `Lore::showsBlocking`.
};

/// One worker's tools.
class Expander {
 public:
  Expander(const Program& program, Model model, const Lore& lore, LocalStateCache& points)
      : machine(program, model, lore, points), lore_(lore), keys_(lore), turns_(machine, lore) {}

  Machine machine;

  /// Is given each successor with its key, and whether it follows by fresh ways.
  using Sink = std::function<void(const State&, const Fingerprint&, bool)>;
  /// What is `Unfit` goes to the machine's harvest. With a null `state`, gives the first state.
  Standing expand(const State* state, const Sink& sink);

 private:
  Standing expandThreads(const State& state, const Turns::Sink& sink);
  void noteStandstill(const State& state);
  void rehearseJoins(const State& state);

  const Lore& lore_;
  Keys keys_;
  Turns turns_;
};

}  // namespace fencepost::states
