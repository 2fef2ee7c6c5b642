// How things stood at the start of the current iteration of each loop that a thread is in.
#pragma once

#include <span>

#include "reductions/effects.hpp"

namespace fencepost {

/// Running totals of one thread. The difference of two says what it did in between.
struct Activity {
  std::uint32_t events = 0;
  std::uint32_t atomicEvents = 0;
  Value reads = 0;  ///< The sum of a hash of all that it has read. It only decides when a loop is cut.
};

template <class Word>
struct IterationStart {
  LoopId loop;
  /// The depth of calls, and the loop's `nesting`. It grows strictly from the outermost loop inwards.
  std::pair<std::uint32_t, std::uint32_t> level;
  std::uint32_t firstCarried = 0;
  std::uint32_t counted = 0;  ///< The earlier iterations that count against the bound.
  Activity activity;
  Value previousReads = 0;  ///< What the iteration before added to `Activity::reads`.
  EffectsMark<Word> effects;
};

/// A stack. No instruction marks the exit of a loop, so its entry stays until the next at its level or
/// further out.
template <class Domain>
class Iterations {
 public:
  using Word = typename Domain::Word;

  /// At an `EnterLoop`.
  IterationStart<Word>& enter(Stepper<Domain>& step, LoopId loop) {
    const auto level = levelOf(step, loop);
    while (!starts_.empty() && starts_.back().level >= level) pop();
    starts_.push_back(
        {.loop = loop, .level = level, .firstCarried = static_cast<std::uint32_t>(carried_.size())});
    carried_.resize(carried_.size() + step.program.loops[loop].carried.size());
    return starts_.back();
  }

  /// At a `RepeatLoop`. It makes that loop the innermost.
  IterationStart<Word>& resume(Stepper<Domain>& step, LoopId loop) {
    while (!starts_.empty() && starts_.back().level > levelOf(step, loop)) pop();
    FENCEPOST_ASSERT(!starts_.empty() && starts_.back().loop == loop);
    return starts_.back();
  }

  /// The values of `Loop::carried` for the innermost loop.
  std::span<Word> carried() { return std::span(carried_).subspan(starts_.back().firstCarried); }

 private:
  static std::pair<std::uint32_t, std::uint32_t> levelOf(Stepper<Domain>& step, LoopId loop) {
    return {static_cast<std::uint32_t>(step.thread.callers.size()), step.program.loops[loop].nesting};
  }
  void pop() {
    carried_.resize(starts_.back().firstCarried);
    starts_.pop_back();
  }

  std::vector<IterationStart<Word>> starts_;
  std::vector<Word> carried_;
};

}  // namespace fencepost
