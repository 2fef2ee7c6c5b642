// What happens at the head of a loop, in an engine that keeps no states: a spin stops the thread, and any
// other iteration is counted against the bound.
//
// `spins`. An iteration is a spin if it has no effect (effects.hpp) and leaves the loop's registers as they
// were. An execution with such an iteration has a twin without it, with the same errors and results.
//
// `back-off` leaves out of that test the registers that only choose among ways to do nothing. They reach no
// access, check or call, and no loop that is not proved to end. So the twin differs in nothing that can be
// seen.
#pragma once

#include "reductions/thread_history.hpp"
#include "reductions/thread_settings.hpp"

namespace fencepost {

/// For one `EnterLoop` or `RepeatLoop`. The public methods return as `Stepper::execute` does.
template <class Domain>
class LoopRules {
 public:
  LoopRules(Stepper<Domain>& step, ThreadHistory<Domain>& history, const ThreadSettings& settings)
      : step_(step),
        history_(history),
        settings_(settings),
        id_(step.instruction().loop()),
        loop_(step.program.loops[id_]) {}

  bool enter() {
    Start& start = history_.iterations.enter(step_, id_);
    start.activity = history_.activity;
    return begin(start, true);
  }

  /// Goes round again after a spin.
  bool retry() { return begin(history_.iterations.resume(step_, id_)); }

  bool repeat() {
    Start& start = history_.iterations.resume(step_, id_);
    const Activity& now = history_.activity;
    const std::optional<Value> moved = hasChanged(0, watchedRegisters());
    if (!moved) return false;
    // Comparing symbolic effects may take a guess, so it is done only where the answer is used.
    const std::optional<Value> hadEffect =
        *moved == 0 || loop_.counted ? history_.effects.hasEffectSince(step_, start.effects, mayRestore())
                                     : 1;
    if (!hadEffect) return false;
    history_.timedWait.noteIteration(start.effects.position, history_.effects.journal.end(), *moved != 0);
    const bool spins = *moved == 0 && *hadEffect == 0;
    // A library model blocks by spinning, so that needs the rule whatever the switch says.
    if (spins && (uses(Reduction::Spins) || loop_.finite)) return stopAtSpin(start);
    const bool sameAsLast = *hadEffect == 0 && now.reads - start.activity.reads == start.previousReads;
    if (abstractsRetries() && !spins) {
      const std::optional<Value> relevantMoved = hasChanged(0, loop_.controlRelevant);
      if (!relevantMoved) return false;
      if (*relevantMoved != 0 || *hadEffect != 0) throw Refinement({.exactRetryLoops = {id_}});
      if (history_.retry.isRepeatable(id_, step_.thread.frame) && history_.retry.skipAhead(step_, loop_)) {
        step_.observations.noteReduction();
        return begin(start);
      }
    }
    // A loop that synchronises while its registers stand still is polling, whatever its exit tests.
    const bool polls = spins || (*moved == 0 && start.activity.atomicEvents != now.atomicEvents);
    return countAndBegin(start, polls, sameAsLast);
  }

 private:
  using Start = IterationStart<typename Domain::Word>;

  bool uses(Reduction reduction) const { return settings_.reductions.has(reduction); }

  bool mayRestore() const {
    return uses(Reduction::RestoringWrites) && !step_.assumptions.observedSpins.contains(step_.thread.next);
  }

  bool abstractsRetries() const {
    return loop_.retryCounters != 0 && uses(Reduction::BoundedRetries) &&
           !step_.assumptions.exactRetryLoops.contains(id_);
  }

  /// How many of `Loop::carried` a spin must leave as they were.
  std::size_t watchedRegisters() const {
    return uses(Reduction::BackOff) ? loop_.controlRelevant + loop_.retryCounters : loop_.carried.size();
  }

  /// Has one of `Loop::carried`, from `first` up to `last`, changed in this iteration? Nothing if that must
  /// be decided first.
  std::optional<Value> hasChanged(std::size_t first, std::size_t last) {
    const auto before = history_.iterations.carried();
    FENCEPOST_ASSERT(before.size() == loop_.carried.size() && last <= before.size());
    std::optional<Value> differs = 0;
    for (std::size_t i = first; i < last && differs == 0U; ++i)
      differs = step_.differ(before[i], step_.at(loop_.carried[i]));
    return differs;
  }

  bool stopAtSpin(const Start& start) {
    if (history_.effects.hasElidedSince(start.effects) ||
        hasChanged(watchedRegisters(), loop_.carried.size()) != 0U)
      step_.observations.noteReduction();
    step_.action.count = history_.activity.events - start.activity.events;
    return step_.yield(ActionKind::Spin);
  }

  /// A counted loop runs to its own bound, unless its iterations keep doing the same.
  bool countAndBegin(Start& start, bool polls, bool sameAsLast) {
    const bool counts = polls || (loop_.counted ? sameAsLast : loop_.bounded);
    const unsigned bound =
        loop_.counted && !polls ? std::max(settings_.unroll, limits::repeatedIterations) : settings_.unroll;
    if (counts && !loop_.finite && start.counted >= bound) return step_.cut(Limit::Unroll);
    start.counted += counts ? 1 : 0;
    return begin(start);
  }

  bool begin(Start& start, bool isFirst = false) {
    start.previousReads = history_.activity.reads - start.activity.reads;
    start.activity = history_.activity;
    start.effects = history_.effects.mark();
    std::ranges::transform(loop_.carried, history_.iterations.carried().begin(),
                           [&](Register carried) { return step_.at(carried); });
    if (abstractsRetries()) history_.retry.begin(id_, step_.thread.frame, isFirst);
    return step_.jump(step_.instruction().target);
  }

  Stepper<Domain>& step_;
  ThreadHistory<Domain>& history_;
  const ThreadSettings& settings_;
  LoopId id_;
  const Loop& loop_;
};

}  // namespace fencepost
