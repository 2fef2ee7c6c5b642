// The functions on bytes and strings.
#include "library-models/parts.hpp"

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

template <class Piece>
void destroyPieces(Piece* first, const Piece* last) {
  for (; first < last; ++first) destroys(), *first = 0;
}

void copyApart(Byte* to, const Byte* from, Word size) {
  check(to == from || to + size <= from || from + size <= to, ErrorKind::OverlappingCopy);
  copy(to, from, size);
}

}  // namespace

void fill(Byte* to, Byte value, Word size) {
  forEachPiece(size, [=]<class Piece>(Word at, Piece) {
    *reinterpret_cast<Piece*>(to + at) = static_cast<Piece>(value * 0x0101010101010101UL);
  });
}

// The built-in copies keep track of which bytes are uninitialised.
void copy(Byte* to, const Byte* from, Word size) {
  forEachPiece(size,
               [=]<class Piece>(Word at, Piece) { __builtin_memmove(to + at, from + at, sizeof(Piece)); });
}

void readBytes(const Byte* from, Word size) {
  forEachPiece(
      size, [=]<class Piece>(Word at, Piece piece) { __builtin_memmove(&piece, from + at, sizeof piece); });
}

Word lengthOf(const Byte* text, Word most) {
  Word length = 0;
  while (length < most && text[length] != 0) ++length;
  return length;
}

void destroyBytes(Byte* first, const Byte* last) { destroyPieces(first, last); }
MODEL("__fencepost_destroy16", void destroyPairs(unsigned short* first, const unsigned short* last)) {
  destroyPieces(first, last);
}
MODEL("__fencepost_destroy32", void destroyQuads(unsigned* first, const unsigned* last)) {
  destroyPieces(first, last);
}
void destroyWords(Word* first, const Word* last) { destroyPieces(first, last); }

MODEL("__fencepost_move", void move(Byte* to, const Byte* from, Word size)) {
  if (to <= from || to >= from + size) return copy(to, from, size);
  for (; size % 8 != 0; --size) __builtin_memmove(to + size - 1, from + size - 1, 1);
  for (; size != 0; size -= 8) __builtin_memmove(to + size - 8, from + size - 8, 8);
}

// Clang turns these three into intrinsics, unless their address is taken or builtins are off.
MODEL("memset", Byte* fillC(Byte* to, int value, Word size)) {
  return fill(to, static_cast<Byte>(value), size), to;
}
MODEL("memcpy", Byte* copyC(Byte* to, const Byte* from, Word size)) { return copyApart(to, from, size), to; }
MODEL("memmove", Byte* moveC(Byte* to, const Byte* from, Word size)) { return move(to, from, size), to; }

// It may read all the bytes, even after the first difference.
MODEL("memcmp", int compareBytes(const Byte* a, const Byte* b, Word size)) {
  for (Word i = 0; i < size; ++i) {
    if (const int difference = a[i] - b[i])
      return readBytes(a + i, size - i), readBytes(b + i, size - i), difference;
  }
  return 0;
}

MODEL("strlen", Word stringLength(const Byte* text)) { return lengthOf(text, unlimited); }

MODEL("bcmp", int compareBytesBsd(const Byte* a, const Byte* b, Word size)) {
  return compareBytes(a, b, size);
}
MODEL("bzero", void clearBytes(Byte* to, Word size)) { fill(to, 0, size); }

MODEL("memchr", const Byte* findByte(const Byte* bytes, int wanted, Word size)) {
  for (; size != 0; --size, ++bytes) {
    if (*bytes == static_cast<Byte>(wanted)) return bytes;
  }
  return nullptr;
}

MODEL("strnlen", Word stringLengthAtMost(const Byte* text, Word most)) { return lengthOf(text, most); }

MODEL("strncmp", int compareAtMost(const Byte* a, const Byte* b, Word most)) {
  Word i = 0;
  while (i < most && a[i] != 0 && a[i] == b[i]) ++i;
  return i == most ? 0 : a[i] - b[i];
}

// Both have to be whole strings.
MODEL("strcmp", int compareStrings(const Byte* a, const Byte* b)) {
  return lengthOf(b, unlimited), compareAtMost(a, b, lengthOf(a, unlimited) + 1);
}

MODEL("strcpy", Byte* copyString(Byte* to, const Byte* from)) {
  return copyApart(to, from, lengthOf(from, unlimited) + 1), to;
}

MODEL("strncpy", Byte* copyPadded(Byte* to, const Byte* from, Word size)) {
  const Word length = lengthOf(from, size);
  copyApart(to, from, length);
  return fill(to + length, 0, size - length), to;
}

MODEL("strncat", Byte* appendAtMost(Byte* to, const Byte* from, Word most)) {
  Byte* end = to + lengthOf(to, unlimited);
  const Word length = lengthOf(from, most);
  copyApart(end, from, length);
  return end[length] = 0, to;
}
MODEL("strcat", Byte* append(Byte* to, const Byte* from)) { return appendAtMost(to, from, unlimited); }

MODEL("strchr", const Byte* findFirst(const Byte* text, int wanted)) {
  return findByte(text, wanted, lengthOf(text, unlimited) + 1);
}

MODEL("strrchr", const Byte* findLast(const Byte* text, int wanted)) {
  for (Word i = lengthOf(text, unlimited) + 1; i-- > 0;) {
    if (text[i] == static_cast<Byte>(wanted)) return text + i;
  }
  return nullptr;
}

MODEL("strstr", const Byte* findString(const Byte* text, const Byte* wanted)) {
  const Word length = lengthOf(wanted, unlimited);
  for (; compareAtMost(text, wanted, length) != 0; ++text) {
    if (*text == 0) return nullptr;
  }
  return text;
}

MODEL("strspn", Word spanWithin(const Byte* text, const Byte* letters)) {
  Word length = 0;
  while (text[length] != 0 && findFirst(letters, text[length]) != nullptr) ++length;
  return length;
}

MODEL("strcspn", Word spanWithout(const Byte* text, const Byte* letters)) {
  Word length = 0;
  while (findFirst(letters, text[length]) == nullptr) ++length;
  return length;
}

MODEL("strpbrk", const Byte* findAny(const Byte* text, const Byte* letters)) {
  text += spanWithout(text, letters);
  return *text == 0 ? nullptr : text;
}

MODEL("strtok_r", Byte* nextToken(Byte* text, const Byte* separators, Byte** rest)) {
  if (text == nullptr) text = *rest;
  text += spanWithin(text, separators);
  Byte* end = text + spanWithout(text, separators);
  *rest = *end == 0 ? end : end + 1;
  if (end == text) return nullptr;
  return *end = 0, text;
}

// Its hidden state is what makes it unsafe in threads, so that is an ordinary variable.
MODEL("strtok", Byte* nextTokenShared(Byte* text, const Byte* separators)) {
  static Byte* rest __asm__("strtok's state") = nullptr;
  return nextToken(text, separators, &rest);
}

MODEL("strerror", const char* describeError(int)) { return "error"; }

MODEL("strerror_r", const char* describeErrorInto(int number, Byte*, Word)) { return describeError(number); }

MODEL("mempcpy", Byte* copyToEnd(Byte* to, const Byte* from, Word size)) {
  return copyC(to, from, size) + size;
}
MODEL("stpcpy", Byte* copyStringToEnd(Byte* to, const Byte* from)) {
  return copyToEnd(to, from, stringLength(from) + 1) - 1;
}
MODEL("bcopy", void moveBsd(const Byte* from, Byte* to, Word size)) { move(to, from, size); }
MODEL("explicit_bzero", void clearSecret(Byte* to, Word size)) { fill(to, 0, size); }
MODEL("strcoll", int collateStrings(const Byte* a, const Byte* b)) { return compareStrings(a, b); }

MODEL("strncasecmp", int compareLettersAtMost(const Byte* a, const Byte* b, Word most)) {
  const auto lower = [](Byte letter) { return letter >= 'A' && letter <= 'Z' ? letter + 32 : letter; };
  Word i = 0;
  while (i < most && a[i] != 0 && lower(a[i]) == lower(b[i])) ++i;
  return i == most ? 0 : lower(a[i]) - lower(b[i]);
}
MODEL("strcasecmp", int compareLetters(const Byte* a, const Byte* b)) {
  return compareLettersAtMost(a, b, unlimited);
}

MODEL("strsep", Byte* nextField(Byte** rest, const Byte* separators)) {
  Byte* field = *rest;
  if (field == nullptr) return nullptr;
  Byte* end = field + spanWithout(field, separators);
  *rest = *end == 0 ? nullptr : end + 1;
  return *end = 0, field;
}

}  // namespace fencepost::runtime
