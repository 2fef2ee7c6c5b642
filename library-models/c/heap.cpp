// Allocation. It fails only for a size that no machine has.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

constexpr Word usualAlignment = 16;
constexpr Word impossibleSize = Word{1} << 47;

bool isAlignment(Word alignment) { return alignment != 0 && (alignment & (alignment - 1)) == 0; }

Byte* allocateAligned(Word size, Word alignment, AllocationKind allocationKind) {
  check(isAlignment(alignment), ErrorKind::InvalidAlignment);
  return allocate(size, alignment < usualAlignment ? usualAlignment : alignment, allocationKind);
}

Word* sizeOf(Byte* object) { return ghostOf<Word>(object, 0xFFE); }

Byte* withSize(Byte* object, Word size) {
  if (reallocates) *sizeOf(object) = size;
  return object;
}

}  // namespace

// A test of the size would be a branch in every program, so `malloc` leaves a size that is too large to the
// limit on objects.
MODEL("malloc", Byte* allocateC(Word size)) {
  return withSize(allocate(size, usualAlignment, AllocationKind::Malloc), size);
}
MODEL("free", void freeC(Byte* object)) { release(object, 0, AllocationKind::Malloc); }

MODEL("aligned_alloc", Byte* allocateAlignedC(Word alignment, Word size)) {
  return withSize(allocateAligned(size, alignment, AllocationKind::Malloc), size);
}

MODEL("posix_memalign", int allocateInto(Byte** result, Word alignment, Word size)) {
  if (!isAlignment(alignment) || alignment < sizeof(Word)) return error::invalid;
  return *result = withSize(allocateAligned(size, alignment, AllocationKind::Malloc), size), 0;
}

MODEL("calloc", Byte* allocateZeroed(Word count, Word size)) {
  if (size != 0 && count >= impossibleSize / size) return failWith(error::noMemory), nullptr;
  Byte* object = allocate(count * size, usualAlignment, AllocationKind::Malloc);
  fill(object, 0, count * size);
  return withSize(object, count * size);
}

MODEL("memalign", Byte* allocateAlignedGnu(Word alignment, Word size)) {
  return withSize(allocateAligned(size, alignment, AllocationKind::Malloc), size);
}

// The block always moves, which shows every pointer that is kept into the old one.
MODEL("realloc", Byte* resize(Byte* object, Word size)) {
  Byte* moved = object != nullptr && size == 0
                    ? nullptr
                    : withSize(allocate(size, usualAlignment, AllocationKind::Malloc), size);
  if (object == nullptr) return moved;
  const Word before = *sizeOf(object);
  copy(moved, object, before < size ? before : size);
  release(object, 0, AllocationKind::Malloc);
  return moved;
}

MODEL("strndup", Byte* duplicateAtMost(const Byte* text, Word most)) {
  const Word length = lengthOf(text, most);
  Byte* made = withSize(allocate(length + 1, usualAlignment, AllocationKind::Malloc), length + 1);
  copy(made, text, length);
  made[length] = 0;
  return made;
}
MODEL("strdup", Byte* duplicate(const Byte* text)) { return duplicateAtMost(text, unlimited); }

extern const Byte quietly __asm__("_ZSt7nothrow");
const Byte quietly = 0;

#define NEW_AND_DELETE(name, made, ended, allocationKind)                                               \
  MODEL(made, Byte* name(Word size)) { return allocate(size, usualAlignment, allocationKind); }         \
  MODEL(made "RKSt9nothrow_t", Byte* name(Word size, Byte*)) {                                          \
    return allocate(size, usualAlignment, allocationKind);                                              \
  }                                                                                                     \
  MODEL(made "St11align_val_t", Byte* name(Word size, Word alignment)) {                                \
    return allocateAligned(size, alignment, allocationKind);                                            \
  }                                                                                                     \
  MODEL(made "St11align_val_tRKSt9nothrow_t", Byte* name(Word size, Word alignment, Byte*)) {           \
    return allocateAligned(size, alignment, allocationKind);                                            \
  }                                                                                                     \
  MODEL(ended, void name##Ends(Byte* object)) { release(object, 0, allocationKind); }                   \
  MODEL(ended "RKSt9nothrow_t", void name##Ends(Byte* object, Byte*)) {                                 \
    release(object, 0, allocationKind);                                                                 \
  }                                                                                                     \
  MODEL(ended "m", void name##Ends(Byte* object, Word size)) { release(object, size, allocationKind); } \
  MODEL(ended "St11align_val_t", void name##EndsAligned(Byte* object, Word)) {                          \
    release(object, 0, allocationKind);                                                                 \
  }                                                                                                     \
  MODEL(ended "mSt11align_val_t", void name##EndsAligned(Byte* object, Word size, Word)) {              \
    release(object, size, allocationKind);                                                              \
  }                                                                                                     \
  MODEL(ended "St11align_val_tRKSt9nothrow_t", void name##EndsAligned(Byte* object, Word, Byte*)) {     \
    release(object, 0, allocationKind);                                                                 \
  }

NEW_AND_DELETE(one, "_Znwm", "_ZdlPv", AllocationKind::New)
NEW_AND_DELETE(many, "_Znam", "_ZdaPv", AllocationKind::NewArray)

}  // namespace fencepost::runtime
