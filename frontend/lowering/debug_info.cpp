#include "frontend/lowering/debug_info.hpp"

#include <filesystem>

#include <llvm/BinaryFormat/Dwarf.h>
#include <llvm/IR/GlobalVariable.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

namespace fs = std::filesystem;
using llvm::dyn_cast;
using llvm::dyn_cast_or_null;

bool isPointer(const llvm::DIType& type) {
  return type.getTag() == llvm::dwarf::DW_TAG_pointer_type ||
         type.getTag() == llvm::dwarf::DW_TAG_reference_type ||
         type.getTag() == llvm::dwarf::DW_TAG_rvalue_reference_type ||
         type.getTag() == llvm::dwarf::DW_TAG_ptr_to_member_type;
}

/// Without typedefs and qualifiers.
template <class Type>
Type* bare(Type* type) {
  while (llvm::isa_and_nonnull<llvm::DIDerivedType>(type) && !isPointer(*type))
    type = llvm::cast<llvm::DIDerivedType>(type)->getBaseType();
  return type;
}

llvm::DIType* pointee(llvm::DIType* type) {
  type = bare(type);
  return type != nullptr && isPointer(*type) ? llvm::cast<llvm::DIDerivedType>(type)->getBaseType() : nullptr;
}

/// The return type (0) or a parameter's type (from 1).
llvm::DIType* signatureType(const llvm::Function* function, unsigned index) {
  const llvm::DISubprogram* subprogram = function == nullptr ? nullptr : function->getSubprogram();
  if (subprogram == nullptr || subprogram->getType() == nullptr) return nullptr;
  const llvm::DITypeRefArray types = subprogram->getType()->getTypeArray();
  return index < types.size() ? types[index] : nullptr;
}

llvm::DIType* variableType(const llvm::Value& storage) {
  if (const auto* local = dyn_cast<llvm::AllocaInst>(&storage)) {
    const auto* variable = dyn_cast_or_null<llvm::DIVariable>(local->getMetadata(tag::variable));
    return variable == nullptr ? signatureType(local->getFunction(), 0) : variable->getType();
  }
  llvm::SmallVector<llvm::DIGlobalVariableExpression*, 1> variables;
  if (const auto* global = dyn_cast<llvm::GlobalVariable>(&storage)) global->getDebugInfo(variables);
  return variables.empty() ? nullptr : variables.front()->getVariable()->getType();
}

/// Is it a header of the C or C++ standard library, or of the compiler?
bool isStandard(llvm::StringRef path) {
  if (path.contains("/include/c++/") || path.contains("/lib/clang/") || path.contains("/lib/gcc/"))
    return true;
  if (!path.consume_front("/usr/include/") && !path.consume_front("/include/")) return false;
  if (path.split('/').first.contains("-linux-")) path = path.split('/').second;
  if (path.starts_with("c++/") || path.starts_with("bits/") || path.starts_with("sys/")) return true;
  return path.consume_back(".h") &&
         llvm::is_contained(std::initializer_list<llvm::StringRef>{"ctype", "inttypes", "math", "pthread",
                                                                   "sched", "semaphore", "signal", "stdint",
                                                                   "stdio", "stdlib", "string", "strings",
                                                                   "threads", "time", "unistd", "wchar"},
                            path);
}

/// `shared_ptr::use_count` for `std::__shared_ptr<T>::use_count`.
std::string publicName(const llvm::DISubprogram& function) {
  const auto plain = [](llvm::StringRef name) {
    if (name.starts_with("operator"))
      return name.substr(0, name.find('<', name.starts_with("operator<<") ? 10 : 9)).rtrim().str();
    name = name.split('<').first;
    return name.starts_with("~") ? "~" + name.drop_front().ltrim('_').str() : name.ltrim('_').str();
  };
  const auto* owner = dyn_cast_or_null<llvm::DICompositeType>(function.getScope());
  return (owner == nullptr ? "" : plain(owner->getName()) + "::") + plain(function.getName());
}

bool onlyWraps(llvm::StringRef path) {
  const llvm::StringRef name = path.rsplit('/').second;
  if (name.contains("shared_ptr") || name.contains("atomicity") || name.contains("futex")) return false;
  return name.contains("atomic") || name.contains("mutex") || name.contains("lock") ||
         name.contains("gthr") || name.contains("condition_variable") || name == "semaphore" ||
         name == "latch" || name == "barrier";
}

}  // namespace

FileId DebugInfo::fileOf(const llvm::DIFile* file) {
  const auto [entry, isNew] = files_.try_emplace(file);
  if (!isNew || file == nullptr) return entry->second;
  const fs::path path = (fs::path(file->getDirectory().str()) / file->getFilename().str()).lexically_normal();
  std::error_code ignored;
  for (const FileId known : program_.files.ids()) {
    if (fs::absolute(program_.files[known].path()).lexically_normal() == path ||
        fs::equivalent(program_.files[known].path(), path, ignored))
      return entry->second = known;
  }
  if (isStandard(path.string()) || path.string().starts_with(supportFolder_)) return {};
  try {
    const std::string near = path.lexically_proximate(fs::current_path(ignored)).string();
    return entry->second =
               program_.files.add(SourceFile::read(near.starts_with("../../") ? path.string() : near));
  } catch (const InputError&) {
    // A #line directive may name a file that does not exist.
    return entry->second = program_.files.add({path.string(), ""});
  }
}

DebugInfo::Place DebugInfo::placeOf(const llvm::Instruction& instruction) {
  Place place;
  const auto* call = dyn_cast<llvm::CallBase>(&instruction);
  const llvm::Function* callee = call == nullptr ? nullptr : calleeOf(*call);
  const llvm::DISubprogram* outermost =
      callee == nullptr || isUsers(*callee) ? nullptr : callee->getSubprogram();
  for (const llvm::DILocation* at = instruction.getDebugLoc().get(); at != nullptr; at = at->getInlinedAt()) {
    if (const FileId file = fileOf(at->getFile())) {
      if (at->getLine() == 0) continue;
      place.position = {file, at->getLine(), std::max(at->getColumn(), 1U)};
      while (at != nullptr && fileOf(at->getFile()) != FileId(0)) at = at->getInlinedAt();
      if (at != nullptr) place.caller = {.line = at->getLine()};
      if (outermost != nullptr) {
        LabelId& label = callLabels_[outermost];
        if (!label) label = program_.labels.add(publicName(*outermost));
        place.call = label;
        place.transparent = !place.inLibrary && onlyWraps(outermost->getFilename());
      }
      return place;
    }
    outermost = at->getScope()->getSubprogram();
    place.inLibrary = place.inLibrary || !onlyWraps(at->getFilename());
    place.inString = place.inString || at->getFilename().contains("string");
  }
  place.inLibrary = true;
  return place;
}

FrameId DebugInfo::frameOf(const llvm::DILocation* location) {
  while (location != nullptr && (location->getLine() == 0 || !fileOf(location->getFile())))
    location = location->getInlinedAt();
  if (location == nullptr) return {};
  if (const auto known = frames_.find(location); known != frames_.end()) return known->second;
  const llvm::DISubprogram& function = *location->getScope()->getSubprogram();
  LabelId& name = functionNames_[&function];
  if (!name) {
    const std::string text = publicName(function);
    name = program_.labels.add(text == "::operator()" ? "a lambda"
                               : text.empty()         ? "an initialiser"
                               : llvm::isa_and_nonnull<llvm::DICompositeType>(function.getScope())
                                   ? text
                                   : function.getName().split('<').first.str());
  }
  const Frame frame{name,
                    {fileOf(location->getFile()), location->getLine(), location->getColumn()},
                    frameOf(location->getInlinedAt())};
  return frames_[location] = program_.frames.add(frame);
}

bool DebugInfo::isC(const llvm::Function& function) {
  const llvm::DISubprogram* subprogram = function.getSubprogram();
  return subprogram != nullptr && !llvm::dwarf::isCPlusPlus(static_cast<llvm::dwarf::SourceLanguage>(
                                      subprogram->getUnit()->getSourceLanguage()));
}

std::uint64_t DebugInfo::pointeeSize(const llvm::Function& function, unsigned index) {
  llvm::DIType* type = bare(signatureType(&function, index + 1));
  // A vector's iterator is passed as its pointer.
  if (const auto* iterator = dyn_cast_or_null<llvm::DICompositeType>(type);
      iterator != nullptr && iterator->getName().starts_with("__normal_iterator<") &&
      !iterator->getTemplateParams().empty())
    type = bare(iterator->getTemplateParams()[0]->getType());
  if (type == nullptr || type->getTag() != llvm::dwarf::DW_TAG_pointer_type || type->isArtificial()) return 0;
  const llvm::DIType* target = bare(pointee(type));
  const std::uint64_t size = target == nullptr ? 0 : target->getSizeInBits() / 8;
  return size == 1 && target->getTag() != llvm::dwarf::DW_TAG_enumeration_type &&
                 llvm::isa<llvm::DICompositeType>(target)
             ? 0
             : size;
}

std::uint64_t DebugInfo::elementSize(const llvm::Function& member) {
  const auto* owner = member.getSubprogram() == nullptr
                          ? nullptr
                          : dyn_cast_or_null<llvm::DICompositeType>(member.getSubprogram()->getScope());
  if (owner == nullptr || owner->getTemplateParams().empty()) return 0;
  const llvm::DIType* element = bare(owner->getTemplateParams()[0]->getType());
  return element == nullptr ? 0 : element->getSizeInBits() / 8;
}

char DebugInfo::characterAt(const llvm::Instruction& instruction) {
  const llvm::DebugLoc& place = instruction.getDebugLoc();
  const FileId file = place ? fileOf(place->getFile()) : FileId{};
  const std::string_view line = file ? program_.files[file].line(place.getLine()) : "";
  return place && place.getCol() - 1 < line.size() ? line[place.getCol() - 1] : '\0';
}

bool DebugInfo::returnsStructure(const llvm::Function& function) {
  const llvm::DIType* type = bare(signatureType(&function, 0));
  return llvm::isa_and_nonnull<llvm::DICompositeType>(type) &&
         type->getTag() != llvm::dwarf::DW_TAG_enumeration_type;
}

ShapeId DebugInfo::shapeOf(const llvm::DIType* type) {
  const llvm::DIType* underlying = bare(type);
  if (underlying == nullptr) return {};
  if (const auto known = shapes_.find(underlying); known != shapes_.end()) return known->second;
  const auto* composite = dyn_cast<llvm::DICompositeType>(underlying);
  Shape shape = composite != nullptr ? describe(*composite) : Shape{};
  shape.size = underlying->getSizeInBits() / 8;
  const llvm::StringRef name = (underlying->getName().empty() ? type : underlying)->getName();
  shape.name = name.split('<').first.str();
  return shapes_[underlying] = program_.shapes.add(std::move(shape));
}

Shape DebugInfo::describe(const llvm::DICompositeType& type) {
  Shape shape;
  const llvm::DINodeArray elements = type.getElements();
  if (type.getTag() == llvm::dwarf::DW_TAG_array_type) {
    shape.element = shapeOf(type.getBaseType());
    for (unsigned i = elements.size(); i-- > 1 && shape.element;) {
      const auto* range = dyn_cast<llvm::DISubrange>(elements[i]);
      const auto* count = range == nullptr ? nullptr : range->getCount().dyn_cast<llvm::ConstantInt*>();
      const Value size = program_.shapes[shape.element].size * (count == nullptr ? 0 : count->getZExtValue());
      shape.element = program_.shapes.add({.size = size, .element = shape.element});
    }
    return shape;
  }
  const bool users = isUsers(type.getFile());
  // The inside of a library's union, such as a pthread_mutex_t, means nothing to its user.
  if (!users && type.getTag() == llvm::dwarf::DW_TAG_union_type) return shape;
  for (const llvm::DINode* element : elements) {
    const auto* member = dyn_cast<llvm::DIDerivedType>(element);
    if (member == nullptr || member->isStaticMember() || member->isVirtual()) continue;
    if (member->getTag() != llvm::dwarf::DW_TAG_member && member->getTag() != llvm::dwarf::DW_TAG_inheritance)
      continue;
    const ShapeId part = shapeOf(member->getBaseType());
    const bool emptyBase =
        member->getTag() == llvm::dwarf::DW_TAG_inheritance && part && program_.shapes[part].fields.empty();
    if (!part || emptyBase) continue;
    const llvm::StringRef name = member->getName();
    const bool hidden = name.starts_with("_vptr") || (!users && name.starts_with("_"));
    shape.fields.push_back(
        {hidden ? "" : name.str(), member->getOffsetInBits() / 8, part, member->isBitField()});
  }
  return shape;
}

void DebugInfo::noteClassOf(const llvm::Value& variable) {
  const llvm::DIType* named = pointee(variableType(variable));
  const llvm::DIType* type = bare(named);
  if (!llvm::isa_and_nonnull<llvm::DICompositeType>(type) || !isUsers(type->getFile())) return;
  const llvm::StringRef name = (type->getName().empty() ? named : type)->getName().split('<').first;
  const llvm::DIType*& known = classes_.try_emplace({name, type->getSizeInBits() / 8}, type).first->second;
  if (known != type) known = nullptr;
}

ShapeId DebugInfo::shapeOfClass(llvm::StructType& type, const llvm::DataLayout& layout) {
  // As in `struct.space::Node.3`.
  llvm::StringRef name = type.getName().split('.').second.split('.').first;
  name = name.drop_front(name.rfind(':') + 1);
  const auto found = classes_.find({name, layout.getTypeAllocSize(&type).getFixedValue()});
  return found == classes_.end() ? ShapeId{} : shapeOf(found->second);
}

llvm::DIType* DebugInfo::allocatedType(llvm::Instruction& call) {
  for (llvm::User* user : call.users()) {
    llvm::DIType* type = nullptr;
    if (auto* cast = dyn_cast<llvm::BitCastInst>(user)) {
      if (llvm::DIType* found = allocatedType(*cast)) return found;
    } else if (const auto* store = dyn_cast<llvm::StoreInst>(user)) {
      if (store->getValueOperand() == &call) type = variableType(*store->getPointerOperand());
    } else if (const auto* constructor = dyn_cast<llvm::CallBase>(user)) {
      if (!constructor->arg_empty() && constructor->getArgOperand(0) == &call)
        type = signatureType(calleeOf(*constructor), 1);
    } else if (llvm::isa<llvm::ReturnInst>(user)) {
      type = signatureType(call.getFunction(), 0);
    }
    if (pointee(type) != nullptr) return pointee(type);
  }
  return nullptr;
}

}  // namespace fencepost::source
