// An execution under construction, whose values may still be symbolic.
#pragma once

#include <functional>

#include "core-lang/execution/execution.hpp"
#include "core-lang/execution/layout.hpp"
#include "core-lang/thread/terms.hpp"
#include "reductions/interpreter.hpp"

namespace fencepost {

class PartialExecution {
 public:
  using Word = Terms::Word;
  using Symbolic = BasicInterpreter<Terms>;

  struct SymbolicThread {
    Symbolic::Thread state;
    Symbolic::Action action;
    /// Its read has passed over every write before this event.
    EventId passed{0};
    /// Its undecided address is none of those that were guessed.
    bool declined = false;
    EventId end;
  };

  /// A read that went ahead without a write.
  struct OpenRead {
    EventId event;
    Word symbol;
    EventId passed;
  };

  /// How a read is carried out.
  struct ReadChoice {
    EventId source;     ///< None to go ahead with a symbol.
    bool equal = true;  ///< For a compare-exchange or a lock: whether it finds the expected value.
    bool spurious = false;
    std::size_t position = 0;  ///< In `mo`, if it writes.
  };

  PartialExecution(const Program& program, const Assumptions& assumptions, const Symbolic& interpreter);

  Execution execution;
  Terms terms;
  Table<ThreadId, SymbolicThread> threads;
  std::vector<OpenRead> open;
  bool speculated = false;
  /// Since it speculated, it has accessed a location that another overlaps. `overlaidValue` cannot follow
  /// that.
  bool mixesSizesOnCycle = false;

  /// Gives the cells of a test their initial writes at once, but for those of large arrays.
  void addDeclaredLocations();
  LocationId locationOf(ThreadId thread);
  /// What a read of `write` gets, if that is known.
  std::optional<Value> valueOf(EventId write) const { return terms.evaluated(words_[write].delivered); }

  /// The same for a read of a location that others overlap. Nothing if no write to those comes after `write`.
  std::optional<Value> overlaidValue(EventId write) const;

  // Each returns false if the step contradicts what is known.
  bool read(ThreadId thread, const ReadChoice& choice);
  bool close(std::size_t openRead, EventId source);
  void write(ThreadId thread, std::size_t position);
  /// Any action that is not an access. `value` is the alternative of a `Choose`.
  void step(ThreadId thread, Value value = 0);
  /// Runs a thread again after its `Decide` has been answered.
  void resume(ThreadId thread);

  /// Fills in the values of events and the final state. Every term must be evaluated.
  void settle();

 private:
  struct EventWords {
    Word read;
    Word written;
    Word delivered;  ///< `written`, once the write's address is known too.
  };

  LocationId locationOf(const Step& access);
  Extent extentOf(LocationId id) const {
    return {execution.locations[id].address, execution.locations[id].width};
  }
  EventId append(ThreadId thread, Event event);
  void place(EventId write, Word value, Word pointer, std::size_t position);
  void spawn(const Symbolic::Action& action, EventId fork);
  void complete(ThreadId thread, const Symbolic::Reply& reply);
  Word inRegister(const Observable& observable) const;
  Word inCell(Address address) const;

  const Program* program_;
  const Assumptions* assumptions_;
  const Symbolic* interpreter_;
  Table<EventId, EventWords> words_;
};

}  // namespace fencepost
