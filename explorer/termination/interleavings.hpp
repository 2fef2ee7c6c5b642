// The fair continuations of an execution: its threads go on one at a time, and each reads the latest write.
// None fails or wakes spuriously.
//
// Races and lifetimes are not checked here. The engines do that, on executions of their own.
#pragma once

#include <map>

#include <boost/container/flat_map.hpp>

#include "core-lang/execution/execution.hpp"
#include "explorer/states/local_states.hpp"

namespace fencepost::termination {

/// One byte of memory, as an address and a distance from it. Only a ghost location has a distance.
using Byte = std::pair<Address, std::uint8_t>;

struct Configuration {
  struct Thread {
    const states::LocalState* at = nullptr;
    bool isAsleep = false;  ///< In an atomic wait, until it is notified.
  };
  std::vector<Thread> threads;
  /// Where memory differs from that at the end of the execution.
  boost::container::flat_map<Byte, std::uint8_t> changes;

  Fingerprint key() const;
};

struct Move {
  Configuration to;
  std::size_t thread = 0;
  /// The `RepeatLoop` of a loop of the user's that it has passed, if any.
  InstructionId repeats;
  bool usesTime = false;  ///< It is a timed wait, or reads a clock.
};

class Interleavings {
 public:
  /// With `delays`, time may pass before a reading. The arguments must outlive it.
  Interleavings(const Program& program, const Execution& execution, states::LocalStateCache& steps,
                bool delays);

  /// Appends all that `thread` can do next.
  void addMoves(const Configuration& from, std::size_t thread, std::vector<Move>& moves);
  Value read(const Configuration& state, Address address, unsigned width) const;
  /// Has a thread come to a reading of a clock that it tests?
  bool hasMetDelay() const { return hasMetDelay_; }

 private:
  std::uint8_t original(const Byte& byte) const;
  void write(Configuration& state, Address address, unsigned width, Value value) const;
  void take(Move& move, const Reply& reply);
  void takeAccess(Move& move);
  void addNotifications(const Move& move, std::vector<Move>& moves);
  void finish(Move move, std::vector<Move>& moves);

  const Program& program_;
  states::LocalStateCache& steps_;
  std::map<Byte, std::uint8_t> memory_;
  bool delays_;
  bool hasMetDelay_ = false;
};

}  // namespace fencepost::termination
