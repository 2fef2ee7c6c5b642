// Run-time types, laid out as the Itanium C++ ABI says: `dynamic_cast`, and which handler catches what.
#include "library-models/cxx/exceptions.hpp"

// The compiler points each `type_info` at the table of one of these classes. It emits that table with the
// destructor, and with the last destructor also the `type_info` of every fundamental type.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
namespace std {
struct type_info {
  enum class Kind : unsigned char { Other, Class, OneBase, ManyBases, Pointer };
  virtual ~type_info();
  virtual Kind kind() const { return Kind::Other; }
  const char* name;
};
type_info::~type_info() = default;
}  // namespace std

#define TYPE_INFO(name, which)                         \
  struct name : std::type_info {                       \
    ~name() override;                                  \
    Kind kind() const override { return Kind::which; } \
  };                                                   \
  name::~name() = default;

namespace __cxxabiv1 {
TYPE_INFO(__class_type_info, Class)
TYPE_INFO(__si_class_type_info, OneBase)
TYPE_INFO(__vmi_class_type_info, ManyBases)
TYPE_INFO(__pointer_type_info, Pointer)
TYPE_INFO(__pointer_to_member_type_info, Other)
TYPE_INFO(__function_type_info, Other)
TYPE_INFO(__array_type_info, Other)
TYPE_INFO(__enum_type_info, Other)
TYPE_INFO(__fundamental_type_info, Other)
}  // namespace __cxxabiv1
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace fencepost::runtime {

struct TypeInfo : std::type_info {};

namespace {

using Kind = std::type_info::Kind;

struct OneBase : TypeInfo {
  const TypeInfo* base;
};

struct ManyBases : TypeInfo {
  struct Base {
    const TypeInfo* type;
    long placement;  ///< Bit 0: virtual. Bit 1: public. From bit 8: its offset, or where the table has that.
  };
  unsigned flags;
  unsigned count;
  const Base* bases() const { return reinterpret_cast<const Base*>(this + 1); }
};

struct PointerType : TypeInfo {
  unsigned qualifiers;
  const TypeInfo* target;
};

/// The subobjects of one type, within some object.
struct Subobjects {
  const TypeInfo* type;
  /// If set, only those count that have this as a public base.
  const TypeInfo* innerType = nullptr;
  Byte* inner = nullptr;
  /// If set, only the one at this address counts.
  Byte* only = nullptr;

  Byte* found = nullptr;
  int count = 0;
  bool isPublic = false;

  bool isUnique() const { return count == 1 && isPublic; }
};

bool hasPublicBase(const TypeInfo* type, Byte* object, const TypeInfo* baseType, Byte* base);

void collect(const TypeInfo* type, Byte* object, bool isPublic, Subobjects& search) {
  if (type == search.type) {
    if (search.only != nullptr && object != search.only) return;
    if (search.inner != nullptr && !hasPublicBase(type, object, search.innerType, search.inner)) return;
    if (search.count == 0 || search.found != object) ++search.count;
    search.found = object;
    search.isPublic = search.isPublic || isPublic;
  } else if (type->kind() == Kind::OneBase) {
    collect(static_cast<const OneBase*>(type)->base, object, isPublic, search);
  } else if (type->kind() == Kind::ManyBases) {
    const auto* many = static_cast<const ManyBases*>(type);
    for (unsigned i = 0; i < many->count; ++i) {
      const auto [base, placement] = many->bases()[i];
      long offset = object == nullptr ? 0 : placement >> 8;
      if ((placement & 1) != 0 && object != nullptr)
        offset = *reinterpret_cast<long*>(*reinterpret_cast<Byte**>(object) + offset);
      collect(base, object + offset, isPublic && (placement & 2) != 0, search);
    }
  }
}

bool hasPublicBase(const TypeInfo* type, Byte* object, const TypeInfo* baseType, Byte* base) {
  Subobjects search{.type = baseType, .only = base};
  collect(type, object, true, search);
  return search.isPublic;
}

bool isNamed(const TypeInfo* type, char first, char second) {
  return type->name[0] == first && type->name[1] == second;
}

}  // namespace

bool bindsTo(const TypeInfo* thrown, const TypeInfo* handler, Byte*& object) {
  if (handler->kind() == Kind::Pointer) {
    if (isNamed(thrown, 'D', 'n')) return object = nullptr, true;
    if (thrown->kind() != Kind::Pointer) return false;
    const auto* from = static_cast<const PointerType*>(thrown);
    const auto* to = static_cast<const PointerType*>(handler);
    if ((from->qualifiers & ~to->qualifiers & 7U) != 0) return false;
    object = *reinterpret_cast<Byte**>(object);
    if (isNamed(to->target, 'v', 0)) return true;
    thrown = from->target;
    handler = to->target;
  }
  Subobjects search{handler};
  collect(thrown, object, true, search);
  object = search.found;
  return search.isUnique();
}

MODEL("__dynamic_cast",
      Byte* castDynamically(Byte* object, const TypeInfo* from, const TypeInfo* to, long /*hint*/)) {
  const long* table = *reinterpret_cast<long**>(object);
  Byte* whole = object + table[-2];
  const auto* type = reinterpret_cast<const TypeInfo*>(table[-1]);
  Subobjects down{to, from, object};
  collect(type, whole, true, down);
  if (down.count == 1) return down.found;
  Subobjects across{to};
  collect(type, whole, true, across);
  return across.isUnique() && hasPublicBase(type, whole, from, object) ? across.found : nullptr;
}

}  // namespace fencepost::runtime
