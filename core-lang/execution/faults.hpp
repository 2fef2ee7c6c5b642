// The errors of an execution other than races between accesses.
//
// Nothing here computes `hb`. Each semantics passes in its own.
#pragma once

#include <functional>
#include <vector>

#include "core-lang/execution/error_names.hpp"
#include "core-lang/execution/execution.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

struct Fault {
  /// An event, or the place where a thread stopped.
  struct Site {
    ThreadId thread;
    InstructionId origin;
    EventId event;
  };
  ErrorKind errorKind = ErrorKind::DataRace;
  Address address;  ///< Null if no memory is involved.
  unsigned width = 0;
  std::vector<Site> sites;
  /// A hang that the execution alone does not prove, since another schedule or choice might lead out. It is
  /// no error until explorer/termination/ has confirmed it.
  bool isSuspected = false;

  /// A fault of the events `involved`. It concerns the first location that one of them accesses.
  static Fault among(const Execution& execution, ErrorKind errorKind,
                     std::initializer_list<EventId> involved);
  /// The same fault in `to`, which is `from.canonical(&events)`.
  Fault renamed(const Execution& from, const Execution& to, const Table<EventId, EventId>& events) const;
};

using HappensBefore = std::function<bool(EventId, EventId)>;

/// Appends failed threads, and the deadlock or hang if there is one. The execution can go no further.
/// Throws `InputError` if a thread reached something that is not modelled, and may throw a `Refinement`.
void findThreadFaults(const Program& program, const Execution& execution, const HappensBefore& hb,
                      std::vector<Fault>& faults);

}  // namespace fencepost
