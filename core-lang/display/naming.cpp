#include "core-lang/display/naming.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core-lang/display/event_order.hpp"
#include "core-lang/ir/long_integers.hpp"

namespace fencepost {
namespace {

/// The path from an object of shape `id` to its bytes at `offset`, such as `.slots[2].next`.
std::string pathInto(const Program& program, ShapeId id, Value offset, unsigned width) {
  std::string path;
  while (id && (width != 0 || offset != 0)) {
    const Shape& shape = program.shapes[id];
    id = {};
    if (shape.element && program.shapes[shape.element].size != 0) {
      path += fmt::format("[{}]", offset / program.shapes[shape.element].size);
      offset %= program.shapes[shape.element].size;
      id = shape.element;
    }
    for (const Shape::Field& field : shape.fields) {
      const Value size = program.shapes[field.shape].size;
      const bool inside = offset >= field.offset && (size == 0 || offset + width <= field.offset + size);
      if (!inside) continue;
      if (!field.name.empty()) path += "." + field.name;
      offset -= field.offset;
      id = field.shape;
      break;
    }
  }
  return offset == 0 ? path : fmt::format("{}+{}", path, offset);
}

std::string objectPart(const Program& program, std::string name, ShapeId shape, Value size, Value offset,
                       unsigned width) {
  if (width == 0 && offset == 0) return name;
  if (static_cast<std::int64_t>(offset) < 0)
    return fmt::format("{}{}", name, static_cast<std::int64_t>(offset));
  const Value stride = shape ? program.shapes[shape].size : 0;
  if (stride != 0 && (size >= 2 * stride || offset >= size) && !program.shapes[shape].element) {
    name += fmt::format("[{}]", offset / stride);
    offset %= stride;
  }
  return name + pathInto(program, shape, offset, width);
}

/// Heap objects, and locals of one name, are told apart by a number: `node#2` is the second `node` in the
/// execution.
std::string allocatedName(const Program& program, const Execution& execution, Address address,
                          unsigned width) {
  const auto madeBy = [&](const Event& event) -> const Allocation& {
    return program.allocations[program.code[event.instruction].detail];
  };
  for (const Event& event : execution.events) {
    if (event.kind != EventKind::Allocate || event.object != address.base()) continue;
    std::string name = madeBy(event).name;
    const auto isNamesake = [&](const Event& other) {
      return other.kind == EventKind::Allocate && madeBy(other).name == name;
    };
    if (event.allocationKind != AllocationKind::Stack ||
        std::ranges::count_if(execution.events, isNamesake) > 1) {
      name += fmt::format("#{}", std::count_if(execution.events.data(), &event, isNamesake) + 1);
    }
    return objectPart(program, name, madeBy(event).shape, event.written, address.offset(), width);
  }
  return {};
}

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

std::string accessText(const Program& program, const Execution& execution, const Event& event) {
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
  const Instruction& in = program.code[event.instruction];
  if (const LabelId call = libraryCallOf(program, event); call && !event.isPlain())
    return program.labels[call] + (event.writes() ? "" : " = " + text(event.read));
  if (in.label) {
    const Address object = execution.locations[event.location].address.bare();
    const std::string name = addressName(program, execution, object, 1);
    return program.labels[in.label] + " " + name.substr(0, name.find('+'));
  }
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

std::string addressName(const Program& program, const Execution& execution, Address address, unsigned width) {
  if (address.isGhost() && address.bare().isObject())
    return addressName(program, execution, address.bare(), 0);
  if (const Global* global = program.globalAt(address)) {
    if (program.addressesBytes())
      return objectPart(program, global->name, global->shape, global->size, address.offset(), width);
    const bool whole = address.offset() == 0 && (global->size <= 1 || width == 0);
    return whole ? global->name : fmt::format("{}[{}]", global->name, address.offset());
  }
  const std::string name = address.isAllocated() ? allocatedName(program, execution, address, width) : "";
  return name.empty() ? fmt::format("{:#x}", address.bits) : name;
}

std::string locationName(const Program& program, const Execution& execution, LocationId location) {
  return addressName(program, execution, execution.locations[location].address,
                     execution.locations[location].width);
}

std::string variableName(const Program& program, const Execution& execution, Address address,
                         unsigned width) {
  std::string name = addressName(program, execution, address, width);
  const std::size_t number = std::min(name.find('#'), name.size());
  return name.erase(number, name.find_first_not_of("#0123456789", number) - number);
}

std::string variableName(const Program& program, const Execution& execution, LocationId location) {
  return variableName(program, execution, execution.locations[location].address,
                      execution.locations[location].width);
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
  if (event.location) return accessText(program, execution, event);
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
