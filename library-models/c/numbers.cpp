// The rest of <stdlib.h> and <ctype.h>, in the "C" locale. The lowering has most of <math.h>.
#include "library-models/c/classes.hpp"
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

/// Passes white space and a sign. Returns whether that is a minus.
bool takeSign(const Byte*& text) {
  while (is(*text, Space)) ++text;
  return (*text == '-' || *text == '+') && *text++ == '-';
}

/// A value beyond `most`, or beyond `least` after a minus sign, is out of range.
Word parseInteger(const Byte* text, const Byte** end, int base, Word most, Word least) {
  const Byte* stop = text;
  const bool negative = takeSign(text);
  if ((base == 0 || base == 16) && text[0] == '0' && (text[1] | 32U) == 'x' && is(text[2], HexDigit))
    text += 2, base = 16;
  if (base == 0) base = *text == '0' ? 8 : 10;
  const Word limit = negative ? least : most;
  Word value = 0;
  bool overflows = false;
  for (; is(*text, Alphanumeric); stop = ++text) {
    const Word digit = is(*text, Digit) ? *text - Word{'0'} : (*text | 32U) - Word{'a'} + 10;
    if (digit >= static_cast<Word>(base)) break;
    overflows = overflows || value > (limit - digit) / static_cast<Word>(base);
    value = value * static_cast<Word>(base) + digit;
  }
  if (end != nullptr) *end = stop;
  if (overflows) return errorNumber() = error::range, limit;
  return negative ? -value : value;
}

void swapBytes(Byte* a, Byte* b, Word size) {
  for (Word i = 0; i < size; ++i) {
    Byte kept = 0;
    __builtin_memmove(&kept, a + i, 1);
    __builtin_memmove(a + i, b + i, 1);
    __builtin_memmove(b + i, &kept, 1);
  }
}

}  // namespace

MODEL("__ctype_b_loc", const unsigned short* const* locateClasses()) { return &classTable; }

#define CLASS(symbol, name) \
  MODEL(symbol, int is##name(int c)) { return classTable[c] & name; }

CLASS("isalnum", Alphanumeric)
CLASS("isalpha", Letter)
CLASS("isblank", Blank)
CLASS("iscntrl", Control)
CLASS("isdigit", Digit)
CLASS("isgraph", Graphic)
CLASS("islower", Lower)
CLASS("isprint", Printable)
CLASS("ispunct", Punctuation)
CLASS("isspace", Space)
CLASS("isupper", Upper)
CLASS("isxdigit", HexDigit)

MODEL("tolower", int toLower(int c)) { return c >= 'A' && c <= 'Z' ? c + 32 : c; }
MODEL("toupper", int toUpper(int c)) { return c >= 'a' && c <= 'z' ? c - 32 : c; }

Word parseUnsigned(const Byte* text, const Byte** end, int base) {
  return parseInteger(text, end, base, unlimited, unlimited);
}

long parseLong(const Byte* text, const Byte** end, int base) {
  return static_cast<long>(parseInteger(text, end, base, __LONG_MAX__, Word{__LONG_MAX__} + 1));
}

// From glibc 2.38 on, the headers choose the second name.
#define PARSES(symbol, name, Result, call)                                                  \
  MODEL(symbol, Result name(const Byte* text, const Byte** end, int base)) { return call; } \
  MODEL("__isoc23_" symbol, Result name##C23(const Byte* text, const Byte** end, int base)) { return call; }

PARSES("strtol", toLong, long, parseLong(text, end, base))
PARSES("strtoll", toLongLong, long, parseLong(text, end, base))
PARSES("strtoul", toUnsigned, Word, parseUnsigned(text, end, base))
PARSES("strtoull", toUnsignedLong, Word, parseUnsigned(text, end, base))

PARSES("strtoimax", toWidest, long, parseLong(text, end, base))
PARSES("strtoumax", toWidestUnsigned, Word, parseUnsigned(text, end, base))
MODEL("atoi", int textToInt(const Byte* text)) { return static_cast<int>(parseLong(text, nullptr, 10)); }
MODEL("atol", long textToLong(const Byte* text)) { return parseLong(text, nullptr, 10); }
MODEL("atoll", long textToLongLong(const Byte* text)) { return parseLong(text, nullptr, 10); }

Word takeReal(const Byte* text, const Byte** end) {
  const Byte* start = text;
  takeSign(text);
  const auto take = [&](const char* word) {
    Word length = 0;
    while (word[length] != 0 && (text[length] | 32) == word[length]) ++length;
    return word[length] == 0 && (text += length, true);
  };
  if (!take("infinity") && !take("inf") && !take("nan")) {
    const bool isHex =
        text[0] == '0' && (text[1] | 32U) == 'x' && is(text[text[2] == '.' ? 3 : 2], HexDigit) && take("0x");
    bool any = false;
    for (bool fraction = false; is(*text, isHex ? HexDigit : Digit) || (*text == '.' && !fraction); ++text)
      (*text == '.' ? fraction : any) = true;
    if (!any) text = start;
    if (any && (*text | 32U) == (isHex ? 'p' : 'e') &&
        is(text[text[1] == '-' || text[1] == '+' ? 2 : 1], Digit)) {
      for (text += 2; is(*text, Digit);) ++text;
    }
  }
  if (end != nullptr) *end = text;
  Word chain = 0;
  for (; start != text; ++start) chain = pack(chain, *start);
  return chain;
}

namespace {

/// A number that is written with digits is out of range if it comes out infinite, or as 0 though it is not.
template <class Real>
Real parseReal(const Byte* text, const Byte** end, Real (*convert)(Word)) {
  const Byte* stop = text;
  const Real value = convert(takeReal(text, &stop));
  if (end != nullptr) *end = stop;
  if (!readsErrno || (value != 0 && !__builtin_isinf(value))) return value;
  for (; text != stop && (*text | 32U) != 'e' && (*text | 32U) != 'p'; ++text) {
    if (*text >= '1' && *text <= '9') errorNumber() = error::range;
  }
  return value;
}

}  // namespace

MODEL("strtof", float toFloat(const Byte* text, const Byte** end)) {
  return parseReal<float>(text, end, [](Word chain) { return floatFrom(chain); });
}
MODEL("strtod", double toDouble(const Byte* text, const Byte** end)) {
  return parseReal<double>(text, end, [](Word chain) { return doubleFrom(chain); });
}
MODEL("strtold", long double toLongDouble(const Byte* text, const Byte** end)) {
  return parseReal<long double>(text, end, [](Word chain) { return longDoubleFrom(chain); });
}
MODEL("atof", double textToDouble(const Byte* text)) { return toDouble(text, nullptr); }

MODEL("ffsl", int firstSetLong(long bits)) {
  return bits == 0 ? 0 : __builtin_ctzl(static_cast<Word>(bits)) + 1;
}
MODEL("ffsll", int firstSetLongLong(long bits)) { return firstSetLong(bits); }
MODEL("ffs", int firstSet(int bits)) { return firstSetLong(bits); }

MODEL("labs", long absoluteLong(long value)) {
  noteCaveat(value == -__LONG_MAX__ - 1, Caveat::SignedOverflow);
  return value < 0 ? -value : value;
}
MODEL("llabs", long absoluteLongLong(long value)) { return absoluteLong(value); }
MODEL("abs", int absolute(int value)) {
  noteCaveat(value == -__INT_MAX__ - 1, Caveat::SignedOverflow);
  return value < 0 ? -value : value;
}

template <class T>
struct Division {
  T quotient;
  T remainder;
};
MODEL("div", Division<int> divide(int a, int b)) { return {a / b, a % b}; }
MODEL("ldiv", Division<long> divideLong(long a, long b)) { return {a / b, a % b}; }

MODEL("lldiv", Division<long> divideLongLong(long a, long b)) { return {a / b, a % b}; }
MODEL("imaxabs", long absoluteWidest(long value)) { return absoluteLong(value); }

using Comparison = int (*)(const Byte*, const Byte*);

MODEL("qsort", void sort(Byte* items, Word count, Word size, Comparison compare)) {
  for (Word i = 1; i < count; ++i) {
    for (Byte* item = items + i * size; item != items && compare(item - size, item) > 0; item -= size)
      swapBytes(item - size, item, size);
  }
}

MODEL("bsearch", const Byte* searchSorted(const Byte* key, const Byte* items, Word count, Word size,
                                          Comparison compare)) {
  while (count != 0) {
    const Byte* middle = items + count / 2 * size;
    const int order = compare(key, middle);
    if (order == 0) return middle;
    if (order > 0) items = middle + size, --count;
    count /= 2;
  }
  return nullptr;
}

}  // namespace fencepost::runtime
