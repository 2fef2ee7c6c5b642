#include "report/describer.hpp"

#include "core-lang/display/event_order.hpp"
#include "core-lang/display/naming.hpp"
#include "core-lang/execution/waiter_sets.hpp"

namespace fencepost {

Describer::Describer(const Program& program, const AnnotatedExecution& annotated)
    : program_(program),
      execution_(annotated.execution),
      shown_(annotated.shownEvents(program)),
      letters_(eventLetters(shown_)),
      isSliced_(annotated.isSliced) {}

EventRow Describer::at(ThreadId thread, InstructionId instruction, std::string text) const {
  EventRow row{.thread = thread ? thread.get() : 0,
               .threadName = thread ? threadName(program_, thread) : "",
               .text = std::move(text)};
  if (!instruction) return row;
  constexpr std::size_t longestSourceLine = 160;
  const Diagnostic place = program_.diagnose(program_.code[instruction].position, {});
  row.file = place.path;
  row.line = place.line;
  row.column = place.column;
  row.source = printable(trimmed(place.sourceLine), longestSourceLine);
  return row;
}

EventRow Describer::of(EventId id) const {
  const Event& event = execution_.events[id];
  EventRow row = at(event.thread, event.origin, eventText(program_, execution_, id));
  row.letter = letters_[id];
  const bool wholeCall = (event.isPlain() && event.instruction && program_.code[event.instruction].label) ||
                         isOnWaiterSet(program_, event);
  if (event.reads() && !wholeCall)
    row.readsFrom = execution_.events[event.source].thread ? letters_[event.source] : "init";
  if (event.spurious && isSliced_) row.text += " (spurious failure)";
  return row;
}

}  // namespace fencepost
