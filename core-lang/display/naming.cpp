#include "core-lang/display/naming.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core-lang/display/event_order.hpp"
#include "core-lang/execution/waiter_sets.hpp"
#include "core-lang/ir/long_integers.hpp"

namespace fencepost {
namespace {

std::string observedName(const Program& program, ObservableId id) {
  const std::string& name = program.condition.observables[id].name;
  return program.language == Language::Litmus ? herdName(name) : name;
}

std::string propositionText(const Program& program, const Proposition& proposition, bool inConjunction) {
  const auto& observables = program.condition.observables;
  std::vector<std::string> parts;
  for (const Proposition& part : proposition.parts) {
    parts.push_back(propositionText(program, part, proposition.kind == Proposition::Kind::And));
  }
  switch (proposition.kind) {
    case Proposition::Kind::True: return "true";
    case Proposition::Kind::Equals:
      return observedName(program, proposition.subject) + "=" +
             (proposition.other
                  ? observedName(program, proposition.other)
                  : observedValue(program, observables[proposition.subject], proposition.value));
    case Proposition::Kind::Not: return "not (" + parts.front() + ")";
    case Proposition::Kind::And: return fmt::format("{}", fmt::join(parts, " /\\ "));
    case Proposition::Kind::Or: break;
  }
  const std::string text = fmt::format("{}", fmt::join(parts, " \\/ "));
  return inConjunction ? "(" + text + ")" : text;
}

std::string alternativeOf(std::string names, Value chosen) {
  for (; chosen > 0; --chosen) names.erase(0, names.find('|') + 1);
  return names.substr(0, names.find('|'));
}

std::string waiterSetText(const Program& program, const Execution& execution, EventId id) {
  const Event& event = execution.events[id];
  const auto object = [&] { return waitedObjectName(program, execution, event.location); };
  if (startsSleep(program, event)) return "sleep on " + object();
  if (findsNoWaiter(program, event)) return fmt::format("notify {}: no waiter", object());
  std::vector<std::string> woken;
  for (const EventId start : sleepsEndedBy(program, execution, id)) {
    if (execution.events[start].thread == event.thread) return "stop waiting on " + object();
    woken.push_back(threadName(program, execution.events[start].thread));
  }
  return woken.empty() ? "" : fmt::format("notify {}: wakes {}", object(), fmt::join(woken, ", "));
}

std::string accessText(const Program& program, const Execution& execution, EventId id) {
  const Event& event = execution.events[id];
  const std::string where = locationName(program, execution, event.location);
  const auto text = [&](Value value) {
    if (execution.locations[event.location].width <= sizeof(Value))
      return valueText(program, execution, value);
    const WideValue wide = WideValues::unpack(value);
    return fmt::format("{{{}, {}}}", valueText(program, execution, wide[0]),
                       valueText(program, execution, wide[1]));
  };
  if (event.kind == EventKind::Initial) {
    return fmt::format("init {}={}", where, event.uninitialised ? "?" : text(event.written));
  }
  if (std::string waiting = waiterSetText(program, execution, id); !waiting.empty()) return waiting;
  const Instruction& in = program.code[event.instruction];
  if (const LabelId call = libraryCallOf(program, event); call && !event.isPlain())
    return program.labels[call] + (event.writes() ? "" : " = " + text(event.read));
  if (in.label) return program.labels[in.label] + " " + waitedObjectName(program, execution, event.location);
  if (in.variant == Variant::Destruction) return "destroy " + where;
  if (in.opcode == Opcode::Unlock) return "unlock " + where;
  if (in.isMutexAccess()) return (event.writes() ? "lock " : "failed trylock ") + where;
  const std::string_view order =
      program.parseSemantics.knowsConsume && in.consumesIf(event.writes()) ? "con" : subscriptOf(event.order);
  if (event.kind == EventKind::Update)
    return fmt::format("RMW_{} {}={}/{}", order, where, text(event.read), text(event.written));
  return fmt::format("{}_{} {}={}", event.reads() ? 'R' : 'W', order, where,
                     event.uninitialised == IndeterminateBits::allIf(true)
                         ? "?"
                         : text(event.reads() ? event.read : event.written));
}

}  // namespace

std::string valueText(const Program& program, const Execution& execution, Value value) {
  if (const std::string name = addressName(program, execution, Address{value}, 0); !name.starts_with("0x")) {
    return "&" + name;
  }
  if (const std::optional<ThreadName> name = ThreadName::fromHandle(value)) {
    if (const std::optional<ThreadId> thread = execution.threadNamed(*name))
      return threadName(program, *thread);
  }
  return longText(value, true).value_or(std::to_string(static_cast<std::int64_t>(value)));
}

std::string threadName(const Program& program, ThreadId thread) {
  return fmt::format("{}{}", program.language == Language::Litmus ? 'P' : 'T', thread.get());
}

std::string observedValue(const Program& program, const Observable& observable, Value value) {
  if (observable.type.keepsAddresses && program.globalAt(Address{value}) != nullptr) {
    return addressName(program, {}, Address{value}, 0);
  }
  const std::string text =
      observable.type.isSigned ? std::to_string(static_cast<std::int64_t>(value)) : std::to_string(value);
  return observable.type.bits == longBits ? longText(value, observable.type.isSigned).value_or(text) : text;
}

std::string herdName(const std::string& name) {
  return name.find_first_of(":[") != std::string::npos ? name : "[" + name + "]";
}

std::string stateText(const Program& program, const FinalState& state) {
  std::string text;
  for (std::size_t i = 0; i < program.condition.shown; ++i) {
    const Observable& observable = program.condition.observables[ObservableId(i)];
    text += fmt::format("{}{}={};", i == 0 ? "" : " ", observedName(program, ObservableId(i)),
                        observedValue(program, observable, state[i]));
  }
  return text;
}

std::string conditionText(const Program& program) {
  const Quantifier quantifier = program.condition.quantifier;
  return fmt::format("{}{} ({})", quantifier == Quantifier::NotExists ? "~" : "",
                     quantifier == Quantifier::Forall ? "forall" : "exists",
                     propositionText(program, program.condition.proposition, false));
}

std::string faultText(const Program& program, const Execution& execution, const Fault& fault) {
  std::string errorKind(describe(fault.errorKind));
  if (fault.address == Address{}) return errorKind;
  return errorKind + (fault.errorKind == ErrorKind::DataRace ? " on " : ": ") +
         addressName(program, execution, fault.address, fault.width);
}

std::string eventText(const Program& program, const Execution& execution, EventId id) {
  const Event& event = execution.events[id];
  if (event.location) return accessText(program, execution, id);
  const auto object = [&] { return addressName(program, execution, event.object, 0); };
  switch (event.kind) {
    case EventKind::Fence: return fmt::format("F_{}", subscriptOf(event.order));
    case EventKind::Fork:
      for (const Event& start : execution.events) {
        if (start.source == id) return "fork " + threadName(program, start.thread);
      }
      return "fork";
    case EventKind::Join: return "join " + threadName(program, execution.events[event.source].thread);
    case EventKind::Start: return "start";
    case EventKind::Allocate:
      return (event.allocationKind == AllocationKind::Stack ? "declare " : "allocate ") + object() +
             (event.object.bits == event.read ? "" : " again, at the same address");
    case EventKind::Free:
      return (event.allocationKind == AllocationKind::Stack ? "end of " : "free ") + object();
    case EventKind::Detach: return "detach " + valueText(program, execution, event.object.bits);
    case EventKind::Choice:
      if (const LabelId label = program.code[event.instruction].label;
          label && !alternativeOf(program.labels[label], event.read).empty())
        return alternativeOf(program.labels[label], event.read);
      return fmt::format("choose {}", event.read);
    case EventKind::Notify:
      return (program.code[event.instruction].variant == Variant::NotifyOne ? "notify_one " : "notify_all ") +
             object();
    default: return "end";
  }
}

}  // namespace fencepost
