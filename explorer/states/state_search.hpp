// The engine `states`: an explicit-state search under counterexample-guided abstraction refinement (CEGAR).
// It reads sources only, and finds the errors that need no load buffering. docs/states.md says why it is
// sound.
#pragma once

#include <memory>

#include "explorer/search.hpp"

namespace fencepost::states {

class StateSearch {
 public:
  enum class Status : std::uint8_t { Unfinished, Finished, GivenUp };

  /// The arguments must outlive it.
  StateSearch(const Program& program, const SearchOptions& options);
  ~StateSearch();

  /// Goes on until it has taken `steps` in all. It has also `Finished` if the options stop it early.
  Status runUntil(std::uint64_t steps);
  /// Unless it has finished, this has only errors, which are all real.
  Result take();
  /// Why it has given up, as in "it has too many threads".
  std::string_view giveUpReason() const;

 private:
  class Driver;
  std::unique_ptr<Driver> driver_;
};

}  // namespace fencepost::states
