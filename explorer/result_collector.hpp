// Collects one worker's executions into a `Result`.
#pragma once

#include <span>
#include <vector>

#include "base/hash.hpp"
#include "explorer/search.hpp"

namespace fencepost {

class ResultCollector {
 public:
  ResultCollector(const Program& program, const SearchOptions& options);

  /// Counts an execution that ran to its end, unless the filter drops it. If it counts and the state is
  /// not known to come from an interleaving, asks `isInterleaving()`.
  template <class Test>
  bool count(std::span<const Value> state, Test isInterleaving) {
    if (condition_.hasFilter() && !condition_.filter.holds(state)) return false;
    Outcome& outcome = outcomeOf(state.first(condition_.shown));
    ++outcome.executions;
    ++result_.executions;
    if (!outcome.byInterleaving) outcome.byInterleaving = isInterleaving();
    return true;
  }

  /// Takes a consistent execution that can go no further: its state, its cuts and its errors.
  void add(const Execution& execution, std::span<const Fault> faults,
           const std::function<bool()>& isInterleaving, const std::function<SearchPath()>& path);
  /// Takes only its errors. For an engine that drops no iteration of a loop.
  void addErrors(const Execution& execution, std::span<const Fault> faults,
                 const std::function<SearchPath()>& path);
  void addIncomplete(Limit limit, InstructionId where = {});
  void addFlag(const Execution& execution, const std::string& name, bool isOnlyFlag);
  void addObservations(const Observations& observations);
  /// Would it still ask whether an execution with a cut is a hang?
  bool looksIntoCuts() const;
  bool knows(const Reuse& reuse) const { return result_.reuses.contains(reuse); }

  /// Reports to the monitor, and stops if that says so. A call stands for `weight` tenths of a millisecond or
  /// so.
  void poll(unsigned weight = 1);
  void stop(Limit why, std::string detail = {});
  bool stopped() const { return result_.stoppedEarly; }

  /// The result so far. The collector starts again from nothing.
  Result take();

 private:
  Outcome& outcomeOf(std::span<const Value> state) {
    std::uint64_t hash = 0;
    for (const Value value : state) hash = (std::rotl(hash, 23) ^ value) * goldenRatio;
    for (std::size_t slot = hash >> shift_;; slot = (slot + 1) & (slots_.size() - 1)) {
      if (slots_[slot] == 0) return insert(slot, state);
      const std::size_t index = slots_[slot] - 1;
      const Value* stored = states_.data() + index * state.size();
      std::size_t equal = 0;
      while (equal < state.size() && stored[equal] == state[equal]) ++equal;
      if (equal == state.size()) return outcomes_[index];
    }
  }
  bool isFilteredOut(const Execution& execution) const;
  bool confirms(const Execution& execution, const Fault& hang);
  bool accepts(const Execution& execution, const Fault& fault);
  Outcome& insert(std::size_t slot, std::span<const Value> state);
  void rehash(unsigned bits);

  const Program& program_;
  const Condition& condition_;
  const SearchOptions& options_;
  Result result_;
  /// Whether a race is accepted, by its place in the text and in its object.
  std::map<std::pair<FaultKey, Value>, bool> acceptance_;
  std::uint64_t reported_ = 0;
  unsigned sinceError_ = 0;
  unsigned cuts_ = 0;

  // An open-addressed table of final states. A slot holds an index plus one.
  std::vector<std::uint32_t> slots_;
  unsigned shift_ = 0;
  std::vector<Value> states_;
  std::vector<Outcome> outcomes_;
};

}  // namespace fencepost
