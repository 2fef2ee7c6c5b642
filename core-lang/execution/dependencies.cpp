#include "core-lang/execution/dependencies.hpp"

#include <algorithm>
#include <map>

namespace fencepost {
namespace {

bool makesEvent(const Instruction& in) {
  return in.isAccess() || in.opcode == Opcode::Fence || in.opcode == Opcode::Fork ||
         in.opcode == Opcode::Join;
}

/// Runs a thread's code again with the values that it read, and notes which reads each register comes from.
class Retracing {
 public:
  Retracing(const Program& program, const Execution& execution, ThreadId thread, DependencyKind kind,
            EventPairs& found)
      : code_(program.code), execution_(execution), kind_(kind), found_(found) {
    const Function& function = program.functions[execution.threads[thread].function];
    registers_.resize(function.registers);
    at_ = function.body.first;
    for (const EventId id : execution.eventsOf(thread)) {
      const Event& event = execution.events[id];
      if (event.kind != EventKind::Start && event.kind != EventKind::End && runTo(event.instruction))
        carryOut(id);
    }
    if (formula_) runTo({});
  }

  /// Whether a loop went round since the access before this one.
  bool beginsRound(EventId id) const { return roundStarts_.contains(id); }

 private:
  struct Held {
    Value value = 0;
    std::set<EventId> reads;
  };

  Held held(const Operand& operand) const {
    return operand.source ? registers_[operand.source] : Held{operand.constant, {}};
  }

  void note(DependencyKind kind, const std::set<EventId>& reads, EventId event) {
    for (const EventId read : reads) {
      if (kind == kind_ && read != event) found_.emplace_back(read, event);
    }
  }

  /// Whether `goal` can be the next instruction with an event.
  bool leadsTo(InstructionId from, InstructionId goal) const {
    std::set<InstructionId> seen;
    for (std::vector<InstructionId> next{from}; !next.empty();) {
      const InstructionId id = next.back();
      next.pop_back();
      if (id == goal && goal) return true;
      if (!id || !seen.insert(id).second || makesEvent(code_[id])) continue;
      next.insert(next.end(), {code_[id].endsBlock() ? code_[id].target : id.next(), code_[id].otherwise});
    }
    return false;
  }

  void branch(const Instruction& in, InstructionId goal) {
    const Held condition = held(in.a);
    if (!in.internal) control_[in.serial].insert(condition.reads.begin(), condition.reads.end());
    if (!in.internal) branchedOn_.insert(condition.reads.begin(), condition.reads.end());
    // A value that is computed from itself is not known, but the next event shows the way.
    const auto [taken, other] =
        condition.value != 0 ? std::pair(in.target, in.otherwise) : std::pair(in.otherwise, in.target);
    at_ = leadsTo(taken, goal) || !leadsTo(other, goal) ? taken : other;
  }

  bool runTo(InstructionId goal) {
    constexpr unsigned mostSteps = 1U << 24U;
    for (unsigned steps = 0; at_ && !makesEvent(code_[at_]) && steps < mostSteps; ++steps) {
      const Instruction& in = code_[at_];
      if (in.opcode == Opcode::Jump) control_.erase(control_.upper_bound(in.serial), control_.end());
      if (in.opcode == Opcode::Branch) {
        branch(in, goal);
        continue;
      }
      if (in.opcode == Opcode::Compute) {
        Held result = held(in.a);
        Held right = held(in.b);
        result.value = compute(in.operation, in.type, result.value, right.value);
        in.variant == Variant::NoDependency ? result.reads.clear() : result.reads.merge(right.reads);
        if (formula_ && in.result.get() == code_[execution_.events[formula_].instruction].detail) {
          note(DependencyKind::Data, result.reads, std::exchange(formula_, {}));
          if (!goal) return false;
        }
        registers_[in.result] = std::move(result);
      }
      hasRepeated_ = hasRepeated_ || in.opcode == Opcode::RepeatLoop;
      at_ = in.endsBlock() ? in.target : at_.next();
    }
    return at_ == goal;
  }

  void carryOut(EventId id) {
    const Instruction& in = code_[at_];
    const Event& event = execution_.events[id];
    if (in.isAccess() && std::exchange(hasRepeated_, false)) roundStarts_.insert(id);
    for (const auto& [nesting, reads] : control_) note(DependencyKind::Control, reads, id);
    note(DependencyKind::Branch, branchedOn_, id);
    if (in.isAccess()) note(DependencyKind::Address, held(in.a).reads, id);
    if (event.writes())
      note(DependencyKind::Data, held(in.opcode == Opcode::CompareExchange ? in.c : in.b).reads, id);
    if (in.variant == Variant::Formula) formula_ = id;
    if (in.result) registers_[in.result] = event.reads() ? Held{event.read, {id}} : Held{};
    if (in.opcode == Opcode::CompareExchange && in.second)
      registers_[in.second] = {event.writes() ? 1U : 0U, {id}};
    at_ = at_.next();
  }

  const Code& code_;
  const Execution& execution_;
  DependencyKind kind_;
  EventPairs& found_;
  Table<Register, Held> registers_;
  InstructionId at_;
  /// The reads that decided each enclosing construct, by its nesting.
  std::map<std::uint32_t, std::set<EventId>> control_;
  std::set<EventId> branchedOn_;
  std::set<EventId> roundStarts_;
  bool hasRepeated_ = false;
  EventId formula_;  ///< The update whose value is still being computed.
};

}  // namespace

EventPairs dependencies(const Program& program, const Execution& execution, DependencyKind kind) {
  EventPairs found;
  for (const ThreadId thread : execution.threads.ids())
    const Retracing retracing(program, execution, thread, kind, found);
  return found;
}

EventPairs unsequencedPairs(const Program& program, const Execution& execution) {
  EventPairs pairs;
  for (const ThreadId thread : execution.threads.ids()) {
    std::vector<EventId> events = execution.eventsOf(thread);
    std::erase_if(events, [&](EventId id) { return !execution.events[id].location; });
    const auto serialOf = [&](EventId id) { return program.code[execution.events[id].instruction].serial; };
    EventPairs unused;
    std::optional<Retracing> retracing;
    if (!program.loops.empty())
      retracing.emplace(program, execution, thread, DependencyKind::Address, unused);
    for (std::size_t first = 0; first < events.size(); ++first) {
      for (std::size_t second = first + 1; second < events.size(); ++second) {
        // An expression holds no loop, and its accesses run in the order of their numbers.
        if (serialOf(events[second - 1]) >= serialOf(events[second]) ||
            (retracing && retracing->beginsRound(events[second])))
          break;
        const auto separates = [&](const Operands& operands) {
          return operands.separate(serialOf(events[first]), serialOf(events[second]));
        };
        if (std::ranges::any_of(program.unsequenced, separates))
          pairs.emplace_back(events[first], events[second]);
      }
    }
  }
  return pairs;
}

}  // namespace fencepost
