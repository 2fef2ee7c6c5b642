#include "core-lang/display/object_names.hpp"

#include <algorithm>

#include <fmt/format.h>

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
    // A member can lie in the padding at the end of a base class.
    const Shape::Field* nearest = nullptr;
    for (const Shape::Field& field : shape.fields) {
      const Value size = program.shapes[field.shape].size;
      const bool inside = offset >= field.offset && (size == 0 || offset + width <= field.offset + size);
      if (inside && (nearest == nullptr || field.offset > nearest->offset)) nearest = &field;
    }
    if (nearest == nullptr) continue;
    if (!nearest->name.empty()) path += "." + nearest->name;
    offset -= nearest->offset;
    id = nearest->shape;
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

/// A variable or an allocation.
struct NamedObject {
  std::string name;
  ShapeId shape;
  Value size = 0;
};

/// Heap objects, and locals of one name, are told apart by a number: `node#2` is the second `node` in the
/// execution.
std::optional<NamedObject> objectAt(const Program& program, const Execution& execution, Address address) {
  if (const Global* global = program.globalAt(address))
    return NamedObject{global->name, global->shape, global->size};
  if (!address.isAllocated()) return std::nullopt;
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
        std::ranges::count_if(execution.events, isNamesake) > 1)
      name += fmt::format("#{}", std::count_if(execution.events.data(), &event, isNamesake) + 1);
    return NamedObject{name, madeBy(event).shape, event.written};
  }
  return std::nullopt;
}

/// Has an object of shape `id` a part of the class `wanted` at `offset`?
bool hasPart(const Program& program, ShapeId id, Value offset, const Shape& wanted) {
  if (!id || program.shapes[id].size == 0) return false;
  const Shape& shape = program.shapes[id];
  offset %= shape.size;
  if (offset == 0 && shape.name == wanted.name && shape.size == wanted.size) return true;
  return hasPart(program, shape.element, offset, wanted) ||
         std::ranges::any_of(shape.fields, [&](const Shape::Field& field) {
           return offset >= field.offset && offset - field.offset < program.shapes[field.shape].size &&
                  hasPart(program, field.shape, offset - field.offset, wanted);
         });
}

bool hasBitFieldAt(const Program& program, ShapeId id, Value offset) {
  if (!id || program.shapes[id].size == 0) return false;
  const Shape& shape = program.shapes[id];
  offset %= shape.size;
  return hasBitFieldAt(program, shape.element, offset) ||
         std::ranges::any_of(shape.fields, [&](const Shape::Field& field) {
           return field.isBitField
                      ? offset == field.offset
                      : offset >= field.offset && offset - field.offset < program.shapes[field.shape].size &&
                            hasBitFieldAt(program, field.shape, offset - field.offset);
         });
}

/// The object that the last access to `address` takes to lie there, or the largest that other accesses take
/// to lie around that. With its offset in the whole.
Member enclosingObject(const Program& program, const Execution& execution, Address address, unsigned width) {
  std::vector<Member> around;
  Member found;
  for (const Event& event : execution.events) {
    const MemberId id =
        event.location && event.instruction ? program.code[event.instruction].member : MemberId{};
    if (!id) continue;
    const Address accessed = execution.locations[event.location].address;
    const Member& member = program.members[id];
    const Member object{member.owner, accessed.offset() - member.offset};
    // An access can be made in parts, and only the first is at the member's offset.
    if (accessed.base() != address.base() || accessed.offset() < member.offset ||
        object.offset > address.offset() ||
        address.offset() + width > object.offset + program.shapes[member.owner].size ||
        (&event != execution.events.data() && (&event)[-1].instruction == event.instruction &&
         (&event)[-1].location != event.location))
      continue;
    around.push_back(object);
    if (accessed == address || !found.owner) found = object;
  }
  for (const Member& outer : around) {
    if (outer.offset <= found.offset &&
        hasPart(program, outer.owner, found.offset - outer.offset, program.shapes[found.owner]))
      found = outer;
  }
  return found;
}

std::string withoutNumber(std::string name) {
  const std::size_t number = std::min(name.find('#'), name.size());
  return name.erase(number, name.find_first_not_of("#0123456789", number) - number);
}

enum class NamedBy : std::uint8_t { Declaration, Use };

std::string memoryName(const Program& program, const Execution& execution, Address address, unsigned width,
                       NamedBy by) {
  if (address.isGhost() && address.bare().isObject())
    return memoryName(program, execution, address.bare(), 0, by);
  const std::optional<NamedObject> object = objectAt(program, execution, address);
  if (!object) return fmt::format("{:#x}", address.bits);
  if (!program.addressesBytes()) {
    const bool whole = address.offset() == 0 && (object->size <= 1 || width == 0);
    return whole ? object->name : fmt::format("{}[{}]", object->name, address.offset());
  }
  std::string declared =
      objectPart(program, object->name, object->shape, object->size, address.offset(), width);
  const std::size_t lastStep = declared.find_last_of(".[+");
  const bool isMember = lastStep != std::string::npos && declared[lastStep] == '.';
  if (by == NamedBy::Declaration || width == 0 || isMember || program.members.empty()) return declared;
  const Member placed = enclosingObject(program, execution, address, width);
  if (!placed.owner || hasPart(program, object->shape, placed.offset, program.shapes[placed.owner]))
    return declared;
  const auto size = static_cast<unsigned>(program.shapes[placed.owner].size);
  return objectPart(program, object->name, object->shape, object->size, placed.offset, size) +
         pathInto(program, placed.owner, address.offset() - placed.offset, width);
}

}  // namespace

std::string addressName(const Program& program, const Execution& execution, Address address, unsigned width) {
  return memoryName(program, execution, address, width, NamedBy::Use);
}

std::string locationName(const Program& program, const Execution& execution, LocationId location) {
  return addressName(program, execution, execution.locations[location].address,
                     execution.locations[location].width);
}

std::string variableName(const Program& program, const Execution& execution, Address address,
                         unsigned width) {
  return withoutNumber(addressName(program, execution, address, width));
}

std::string variableName(const Program& program, const Execution& execution, LocationId location) {
  return withoutNumber(locationName(program, execution, location));
}

std::string declaredName(const Program& program, const Execution& execution, Address address,
                         unsigned width) {
  return withoutNumber(memoryName(program, execution, address, width, NamedBy::Declaration));
}

bool liesInBitField(const Program& program, const Execution& execution, Address address) {
  const std::optional<NamedObject> object = objectAt(program, execution, address);
  return object && hasBitFieldAt(program, object->shape, address.offset());
}

std::string waitedObjectName(const Program& program, const Execution& execution, LocationId location) {
  const std::string name = addressName(program, execution, execution.locations[location].address.bare(), 1);
  const std::size_t offset = name.find_last_not_of("0123456789");
  return name[offset] == '+' ? name.substr(0, offset) : name;
}

}  // namespace fencepost
