#include "core-lang/execution/faults.hpp"

#include <algorithm>

#include "core-lang/execution/deadlocks.hpp"
#include "core-lang/execution/joins.hpp"

namespace fencepost {
namespace {

/// What else the program's code names that is not modelled, so that the user need not meet it bit by bit.
std::string otherRefusals(const Program& program, const Instruction& met) {
  constexpr std::size_t mostListed = 12;
  std::set<std::string> seen{"",
                             met.opcode == Opcode::Unsupported ? program.refusals[met.detail].subject : ""};
  std::string list;
  std::size_t count = 0;
  for (const Instruction& in : program.code) {
    if (in.opcode != Opcode::Unsupported || in.position.line == 0) continue;
    const std::string& subject = program.refusals[in.detail].subject;
    if (!seen.insert(subject).second || ++count > mostListed) continue;
    list += "\n  " + program.files[in.position.file].path() + ":" + std::to_string(in.position.line) + ": " +
            (in.call ? "this use of std::" + program.labels[in.call] : subject);
  }
  if (count > mostListed) list += "\n  and " + std::to_string(count - mostListed) + " more";
  return count == 0 ? "" : "\nThe program may also reach these, which are not modelled either:" + list;
}

[[noreturn]] void refuse(const Program& program, const Step& step) {
  const Instruction& instruction = program.code[step.instruction];
  std::string message = instruction.opcode == Opcode::Unsupported
                            ? program.refusals[instruction.detail].message
                            : "the external variable '" + program.globalAt(step.address)->name +
                                  "' is not modelled; give the file that defines it with --with";
  const Instruction& origin = program.code[step.origin];
  DiagnosticKind kind = DiagnosticKind::NotModelled;
  if (origin.call && origin.opcode != Opcode::Fork) {
    const std::string& call = program.labels[origin.call];
    message = "this use of std::" + call + " is not modelled; replace it in the test (inside it, " +
              message.substr(0, message.find(';')) + ")";
  } else if (instruction.opcode == Opcode::Unsupported) {
    kind = program.refusals[instruction.detail].kind;
  }
  throw InputError(program.diagnose(origin.position, message + otherRefusals(program, instruction)), kind);
}

}  // namespace

Fault Fault::among(const Execution& execution, ErrorKind errorKind, std::initializer_list<EventId> involved) {
  Fault fault{.errorKind = errorKind};
  for (const EventId id : involved) {
    const Event& event = execution.events[id];
    fault.sites.push_back({event.thread, event.origin, id});
    if (fault.width != 0 || event.kind == EventKind::Detach) continue;
    fault.address = event.location ? execution.locations[event.location].address : event.object;
    fault.width = event.location ? execution.locations[event.location].width : 0;
  }
  return fault;
}

Fault Fault::renamed(const Execution& from, const Execution& to,
                     const Table<EventId, EventId>& events) const {
  Fault fault = *this;
  for (Site& site : fault.sites) {
    site.thread = to.threadNamed(from.threads[site.thread].name).value_or(site.thread);
    if (site.event) site.event = events[site.event];
  }
  if (categoryOf(errorKind) != ErrorCategory::Memory)
    std::ranges::stable_sort(fault.sites, {}, &Site::thread);
  return fault;
}

void findThreadFaults(const Program& program, const Execution& execution, const HappensBefore& hb,
                      std::vector<Fault>& faults) {
  const auto isMemoryFault = [](const Fault& fault) {
    return categoryOf(fault.errorKind) == ErrorCategory::Memory;
  };
  const std::size_t earlier = faults.size();
  for (const ThreadId thread : execution.threads.ids()) {
    const Step& last = execution.threads[thread].last;
    if (std::ranges::any_of(std::span(faults).first(earlier), [&](const Fault& fault) {
          return isMemoryFault(fault) && fault.sites.back().thread == thread;
        })) {
      continue;
    }
    if (last.kind == ActionKind::Unsupported) refuse(program, last);
    if (last.kind == ActionKind::Fail) {
      const bool concernsMemory =
          last.errorKind == ErrorKind::OutOfBounds || last.errorKind == ErrorKind::UnlockNotHeld ||
          last.errorKind == ErrorKind::EndsHolding || last.errorKind == ErrorKind::DestroyedInUse ||
          last.errorKind == ErrorKind::Misaligned;
      faults.push_back({last.errorKind,
                        concernsMemory ? last.address : Address{},
                        last.width,
                        {{thread, last.origin, {}}}});
    }
  }
  const bool joinedTwice = findJoinFaults(program, execution, hb, faults);
  if (joinedTwice || std::ranges::any_of(faults, isMemoryFault)) return;
  if (std::optional<Fault> fault = findDeadlockOrHang(program, execution, hb)) {
    if (!fault->isSuspected) releaseMainThread(program, execution);
    faults.push_back(std::move(*fault));
  }
}

}  // namespace fencepost
