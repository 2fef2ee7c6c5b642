// All that can follow one state.
#pragma once

#include "explorer/states/search/canonicaliser.hpp"
#include "explorer/states/search/transactions.hpp"

namespace fencepost::states {

/// What a state is, besides its successors.
struct StateStatus {
  bool finished = false;       ///< Every thread has ended.
  bool ends = false;           ///< That, or a thread stops for good if it reads the latest writes.
  bool hidesBlocking = false;  ///< See `Precision::showsBlocking`.
};

/// One worker's tools.
class Expander {
 public:
  Expander(const Program& program, Model model, const Precision& precision, LocalStateCache& localStates)
      : machine(program, model, precision, localStates),
        precision_(precision),
        canonicaliser_(precision),
        transactions_(machine, precision) {}

  Machine machine;

  /// Is given each successor with its key, and whether it follows by fresh ways.
  using Sink = std::function<void(const State&, const Fingerprint&, bool)>;
  /// What is `Unfit` goes to the machine's harvest. With a null `state`, gives the first state.
  StateStatus expand(const State* state, const Sink& sink);

 private:
  StateStatus expandThreads(const State& state, const TransactionBuilder::Sink& sink);
  void reportDeadlock(const State& state);
  void checkPartialJoins(const State& state);

  const Precision& precision_;
  Canonicaliser canonicaliser_;
  TransactionBuilder transactions_;
};

}  // namespace fencepost::states
