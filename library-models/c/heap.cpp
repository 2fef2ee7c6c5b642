// Allocation. It fails only for a size that no machine has.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

constexpr Word usualAlignment = 16;
constexpr Word pageSize = 4096;
constexpr Word impossibleSize = Word{1} << 47;

bool mapsShared = false;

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
  if (count * size > pageSize)
    return withSize(allocateZeros(count * size, usualAlignment, AllocationKind::Malloc), count * size);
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

MODEL("reallocarray", Byte* resizeArray(Byte* object, Word count, Word size)) {
  if (size != 0 && count >= impossibleSize / size) return failWith(error::noMemory), nullptr;
  return resize(object, count * size);
}

MODEL("mmap",
      Byte* map(Byte* /*hint*/, Word size, int protection, int flags, int /*file*/, long /*offset*/)) {
  enum { Shared = 1, ReadAndWrite = 3, Fixed = 0x10, Anonymous = 0x20 };
  if ((protection & ReadAndWrite) != ReadAndWrite || (flags & (Anonymous | Fixed)) != Anonymous)
    refuseUse(
        "mmap is modelled only for anonymous memory that can be read and written, at an address of its own "
        "choice");
  if (size == 0) return reinterpret_cast<Byte*>(long{failWith(error::invalid)});
  if ((flags & Shared) != 0) __atomic_store_n(&mapsShared, true, __ATOMIC_RELAXED);
  const Word whole = (size + pageSize - 1) / pageSize * pageSize;
  Byte* mapping = allocateZeros(whole, pageSize, AllocationKind::Mapping);
  return *sizeOf(mapping) = whole, mapping;
}
MODEL("mmap64", Byte* map64(Byte* hint, Word size, int protection, int flags, int file, long offset)) {
  return map(hint, size, protection, flags, file, offset);
}

MODEL("munmap", int unmap(Byte* mapping, Word size)) {
  if (size == 0 || mapping == nullptr) return size == 0 ? failWith(error::invalid) : 0;
  if (*sizeOf(mapping) - size >= pageSize) refuseUse("munmap is modelled only for all of one mapping");
  return release(mapping, 0, AllocationKind::Mapping), 0;
}

MODEL("madvise", int adviseKernel(Byte* start, Word size, int advice)) {
  enum { DontNeed = 4, Free = 8 };
  if (advice != DontNeed && advice != Free) return 0;
  if (__atomic_load_n(&mapsShared, __ATOMIC_RELAXED))
    refuseUse("discarding pages is not modelled beside a shared mapping");
  return fill(start, 0, size), 0;
}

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
