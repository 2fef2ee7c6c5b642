// Allocation, and the functions on bytes and strings.
#include "core-lang/source/runtime/primitives.hpp"

namespace fencepost::runtime {
namespace {

/// Covers `size` bytes with the widest pieces, so that none ends inside an aligned field.
template <class Visit>
void forEachPiece(Word size, Visit visit) {
  for (Word at = 0; at < size / 8 * 8; at += 8) visit(at, Word{});
  if ((size & 4U) != 0) visit(size / 8 * 8, unsigned{});
  if ((size & 2U) != 0) visit(size / 4 * 4, static_cast<unsigned short>(0));
  if ((size & 1U) != 0) visit(size - 1, Byte{});
}

}  // namespace

void fill(Byte* to, Byte value, Word size) {
  forEachPiece(size, [=]<class Piece>(Word at, Piece) {
    *reinterpret_cast<Piece*>(to + at) = static_cast<Piece>(value * 0x0101010101010101UL);
  });
}

void copy(Byte* to, const Byte* from, Word size) {
  forEachPiece(size, [=]<class Piece>(Word at, Piece) {
    *reinterpret_cast<Piece*>(to + at) = *reinterpret_cast<const Piece*>(from + at);
  });
}

void move(Byte* to, const Byte* from, Word size) PRIMITIVE("move");
void move(Byte* to, const Byte* from, Word size) {
  if (to <= from || to >= from + size) return copy(to, from, size);
  for (Word piece = size % 8; size > 0; piece = 8) {
    size -= piece;
    // A short piece may itself overlap, so it goes through a word.
    Word word = 0;
    copy(reinterpret_cast<Byte*>(&word), from + size, piece);
    copy(to + size, reinterpret_cast<Byte*>(&word), piece);
  }
}

// An object starts at a multiple of 2^20, which satisfies any alignment. Allocation never fails.
#define ALLOCATES(name, symbol, ...)                   \
  Byte* name(Word size, ##__VA_ARGS__) MODELS(symbol); \
  Byte* name(Word size, ##__VA_ARGS__) { return allocate(size); }
#define FREES(name, symbol, ...)                         \
  void name(Byte* object, ##__VA_ARGS__) MODELS(symbol); \
  void name(Byte* object, ##__VA_ARGS__) { release(object); }

ALLOCATES(allocateC, "malloc")
ALLOCATES(allocateOne, "_Znwm")
ALLOCATES(allocateMany, "_Znam")
ALLOCATES(allocateOneAligned, "_ZnwmSt11align_val_t", Word)
ALLOCATES(allocateManyAligned, "_ZnamSt11align_val_t", Word)
ALLOCATES(allocateOneQuietly, "_ZnwmRKSt9nothrow_t", Byte*)
ALLOCATES(allocateManyQuietly, "_ZnamRKSt9nothrow_t", Byte*)
FREES(freeC, "free")
FREES(freeOne, "_ZdlPv")
FREES(freeMany, "_ZdaPv")
FREES(freeOneSized, "_ZdlPvm", Word)
FREES(freeManySized, "_ZdaPvm", Word)
FREES(freeOneAligned, "_ZdlPvSt11align_val_t", Word)
FREES(freeManyAligned, "_ZdaPvSt11align_val_t", Word)
FREES(freeOneSizedAligned, "_ZdlPvmSt11align_val_t", Word, Word)
FREES(freeManySizedAligned, "_ZdaPvmSt11align_val_t", Word, Word)

Byte* allocateAligned(Word alignment, Word size) MODELS("aligned_alloc");
Byte* allocateAligned(Word /*alignment*/, Word size) { return allocate(size); }

int allocateInto(Byte** result, Word alignment, Word size) MODELS("posix_memalign");
int allocateInto(Byte** result, Word /*alignment*/, Word size) {
  *result = allocate(size);
  return 0;
}

Byte* allocateZeroed(Word count, Word size) MODELS("calloc");
Byte* allocateZeroed(Word count, Word size) {
  Byte* object = allocate(count * size);
  fill(object, 0, count * size);
  return object;
}

// Clang turns these three into intrinsics, unless their address is taken or builtins are off.
Byte* fillC(Byte* to, int value, Word size) MODELS("memset");
Byte* fillC(Byte* to, int value, Word size) { return fill(to, static_cast<Byte>(value), size), to; }

Byte* copyC(Byte* to, const Byte* from, Word size) MODELS("memcpy");
Byte* copyC(Byte* to, const Byte* from, Word size) { return copy(to, from, size), to; }

Byte* moveC(Byte* to, const Byte* from, Word size) MODELS("memmove");
Byte* moveC(Byte* to, const Byte* from, Word size) { return move(to, from, size), to; }

int compareBytes(const Byte* a, const Byte* b, Word size) MODELS("memcmp");
int compareBytes(const Byte* a, const Byte* b, Word size) {
  for (Word i = 0; i < size; ++i) {
    if (const int difference = a[i] - b[i]) return difference;
  }
  return 0;
}

Word stringLength(const Byte* text) MODELS("strlen");
Word stringLength(const Byte* text) {
  Word length = 0;
  while (text[length] != 0) ++length;
  return length;
}

int compareStrings(const Byte* a, const Byte* b) MODELS("strcmp");
int compareStrings(const Byte* a, const Byte* b) { return compareBytes(a, b, stringLength(a) + 1); }

Byte* copyString(Byte* to, const Byte* from) MODELS("strcpy");
Byte* copyString(Byte* to, const Byte* from) { return copyC(to, from, stringLength(from) + 1); }

int absolute(int value) MODELS("abs");
int absolute(int value) { return value < 0 ? -value : value; }

}  // namespace fencepost::runtime
