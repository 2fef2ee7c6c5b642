#include "axiomatic/cat/candidate.hpp"

#include <algorithm>

namespace fencepost::cat {

Candidate::Candidate(const Program& program, bool leavesOperandsUnsequenced)
    : program_(program),
      forks_(std::ranges::count(program.code, Opcode::Fork, &Instruction::opcode) != 0),
      isPartial_(leavesOperandsUnsequenced && !program.unsequenced.empty()) {}

void Candidate::load(const Execution& execution) {
  execution_ = &execution;
  events_.clear();
  indices_.resize(execution.events.size());
  for (const EventId id : execution.events.ids()) {
    const Event& event = execution.events[id];
    indices_[id] = events_.size();
    if (event.kind <= EventKind::Fence || (forks_ && (event.kind != EventKind::Start || event.source)))
      events_.push_back(id);
  }
}

bool Candidate::hasFinalWrite(const Location& location) const {
  // Whether a thread spins for ever depends on the last writes too.
  return !execution_->state ||
         std::ranges::any_of(program_.condition.observables, [&](const Observable& observable) {
           return !observable.thread && observable.address == location.address;
         });
}

bool Candidate::isIn(Basic set, EventId id) const {
  const Event& event = execution_->events[id];
  if (event.kind > EventKind::Fence)
    return set == Basic::Events || (event.source ? set == Basic::Reads || set == Basic::Acquire
                                                 : set == Basic::Writes || set == Basic::Release);
  const auto consumes = [&] { return program_.code[event.instruction].consumesIf(event.writes()); };
  const auto is = [&](Opcode opcode) {
    return event.location && event.thread && program_.code[event.instruction].opcode == opcode;
  };
  switch (set) {
    case Basic::Reads: return event.reads();
    case Basic::Writes: return event.writes();
    case Basic::Fences: return event.kind == EventKind::Fence;
    case Basic::InitialWrites: return !event.thread;
    case Basic::FinalWrites:
      return event.writes() && execution_->locations[event.location].mo.back() == id &&
             hasFinalWrite(execution_->locations[event.location]);
    case Basic::Relaxed: return event.order == Order::Relaxed;
    case Basic::Consume: return event.order == Order::Acquire && consumes();
    case Basic::Acquire: return event.order == Order::Acquire && !consumes();
    case Basic::Release: return event.order == Order::Release;
    case Basic::AcqRel: return event.order == Order::AcqRel;
    case Basic::SeqCst: return event.order == Order::SeqCst;
    case Basic::Locks: return is(Opcode::Lock);
    case Basic::Unlocks: return is(Opcode::Unlock);
    case Basic::Fetches:
      return is(Opcode::Update) && program_.code[event.instruction].operation != Operator::Replace;
    case Basic::Exchanges: return is(Opcode::CompareExchange);
    case Basic::AcquiringExchanges:
      return is(Opcode::CompareExchange) && acquires(program_.code[event.instruction].order);
    case Basic::Spurious: return event.spurious;
    default: return true;
  }
}

template <class Key>
void Candidate::fillGroups(Rows rows, std::size_t keys, Key keyOf, bool onlyLater) {
  groups_.assign(keys * rows.stride, 0);
  const Rows groups{groups_.data(), rows.stride};
  for (std::size_t i = size(); i-- > 0;) {
    const auto key = keyOf(eventAt(i));
    if (key && onlyLater) rows.addRow(i, groups[key.get()]);
    if (key) groups.add(key.get(), i);
  }
  for (std::size_t i = 0; i < size() && !onlyLater; ++i) {
    if (const auto key = keyOf(eventAt(i))) rows.addRow(i, groups[key.get()]);
  }
}

void Candidate::fillProgramOrder(Rows rows) {
  fillGroups(
      rows, execution_->threads.size(), [](const Event& event) { return event.thread; }, true);
  if (isPartial_) {
    for (const auto& [first, second] : unsequencedPairs(program_, *execution_))
      rows.remove(indexOf(first), indexOf(second));
  }
}

void Candidate::fillLocations(Rows rows) {
  fillGroups(
      rows, execution_->locations.size(), [](const Event& event) { return event.location; }, false);
  for (std::size_t i = 0; forks_ && i < size(); ++i) {
    const Event& event = eventAt(i);
    if (event.kind <= EventKind::Fence) continue;
    rows.add(i, i);
    if (event.source) rows.add(i, indexOf(event.source)), rows.add(indexOf(event.source), i);
  }
}

void Candidate::fill(Basic basic, Rows rows) {
  if (basic == Basic::Po) return fillProgramOrder(rows);
  if (basic == Basic::Loc) return fillLocations(rows);
  if (basic == Basic::Internal)
    return fillGroups(
        rows, execution_->threads.size(), [](const Event& event) { return event.thread; }, false);
  if (basic == Basic::Mo) {
    for (const Location& location : execution_->locations) {
      for (std::size_t i = location.mo.size() - 1; i > 0; --i) {
        rows.addRow(indexOf(location.mo[i - 1]), rows[indexOf(location.mo[i])]);
        rows.add(indexOf(location.mo[i - 1]), indexOf(location.mo[i]));
      }
    }
  } else if (basic >= Basic::Addr) {
    const DependencyKind kind = basic == Basic::Addr   ? DependencyKind::Address
                                : basic == Basic::Data ? DependencyKind::Data
                                : basic == Basic::Ctrl ? DependencyKind::Control
                                                       : DependencyKind::Branch;
    for (const auto& [read, later] : dependencies(program_, *execution_, kind))
      rows.add(indexOf(read), indexOf(later));
  } else if (basic == Basic::Rf || basic == Basic::Asw) {
    for (std::size_t i = 0; i < size(); ++i) {
      const Event& event = eventAt(i);
      if (event.source && (basic == Basic::Rf || !event.reads())) rows.add(indexOf(event.source), i);
    }
  } else {
    for (std::size_t i = 0; i < size(); ++i) {
      if (isIn(basic, events_[i])) rows.add(0, i);
    }
  }
}

}  // namespace fencepost::cat
