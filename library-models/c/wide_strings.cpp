// What `std::wstring` needs of <wchar.h>.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

MODEL("wcslen", Word wideLength(const wchar_t* text)) {
  Word length = 0;
  while (text[length] != 0) ++length;
  return length;
}

MODEL("wmemcmp", int compareWide(const wchar_t* a, const wchar_t* b, Word count)) {
  for (Word i = 0; i < count; ++i) {
    if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
  }
  return 0;
}

MODEL("wcscmp", int compareWideStrings(const wchar_t* a, const wchar_t* b)) {
  return compareWide(a, b, wideLength(a) + 1);
}

MODEL("wmemchr", const wchar_t* findWide(const wchar_t* text, wchar_t wanted, Word count)) {
  for (; count != 0; --count, ++text) {
    if (*text == wanted) return text;
  }
  return nullptr;
}

MODEL("wmemset", wchar_t* fillWide(wchar_t* to, wchar_t letter, Word count)) {
  for (Word i = 0; i < count; ++i) to[i] = letter;
  return to;
}

MODEL("wmemmove", wchar_t* moveWide(wchar_t* to, const wchar_t* from, Word count)) {
  for (Word i = 0; i < count; ++i) {
    const Word at = to <= from ? i : count - 1 - i;
    __builtin_memmove(to + at, from + at, sizeof(wchar_t));
  }
  return to;
}

MODEL("wmemcpy", wchar_t* copyWide(wchar_t* to, const wchar_t* from, Word count)) {
  check(to == from || to + count <= from || from + count <= to, ErrorKind::OverlappingCopy);
  return moveWide(to, from, count);
}

}  // namespace fencepost::runtime
