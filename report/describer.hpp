// The events of one execution as rows, with the letters that its picture has too.
#pragma once

#include "report/report.hpp"

namespace fencepost {

class Describer {
 public:
  /// Both must outlive it.
  Describer(const Program& program, const AnnotatedExecution& annotated);

  bool isShown(EventId id) const { return shown_[id]; }
  const std::string& letterOf(EventId id) const { return letters_[id]; }
  EventRow of(EventId id) const;
  /// For a place at which there is no event.
  EventRow at(ThreadId thread, InstructionId instruction, std::string text) const;

 private:
  const Program& program_;
  const Execution& execution_;
  Table<EventId, bool> shown_;
  Table<EventId, std::string> letters_;
  bool isSliced_;
};

}  // namespace fencepost
