// The rest of <stdlib.h> and <ctype.h>, in the "C" locale. The lowering has most of <math.h>.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

/// glibc's bits, which its macros test.
enum Class : unsigned short {
  Blank = 1,
  Control = 2,
  Punctuation = 4,
  Alphanumeric = 8,
  Upper = 0x100,
  Lower = 0x200,
  Letter = 0x400,
  Digit = 0x800,
  HexDigit = 0x1000,
  Space = 0x2000,
  Printable = 0x4000,
  Graphic = 0x8000,
};

constexpr unsigned short classOf(int c) {
  if (c < 0 || c > 127) return 0;
  if (c == ' ') return Blank | Space | Printable;
  if (c < ' ' || c == 127) return Control | (c >= '\t' && c <= '\r' ? Space : 0) | (c == '\t' ? Blank : 0);
  const int lower = c | 32;
  int bits = Punctuation;
  if (c >= '0' && c <= '9') bits = Alphanumeric | Digit | HexDigit;
  if (lower >= 'a' && lower <= 'z')
    bits = Alphanumeric | Letter | (c == lower ? Lower : Upper) | (lower <= 'f' ? HexDigit : 0);
  return static_cast<unsigned short>(bits | Printable | Graphic);
}

/// From -128 to 255.
constexpr struct Classes {
  unsigned short of[384] = {};
  constexpr Classes() {
    for (int c = 0; c < 128; ++c) of[128 + c] = classOf(c);
  }
} classes;
constexpr const unsigned short* classTable = classes.of + 128;

bool is(int c, Class wanted) { return (classTable[c] & wanted) != 0; }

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

long parseLong(const Byte* text, const Byte** end, int base) {
  return static_cast<long>(parseInteger(text, end, base, __LONG_MAX__, Word{__LONG_MAX__} + 1));
}

// From glibc 2.38 on, the headers choose the second name.
#define PARSES(symbol, name, Result, call)                                                  \
  MODEL(symbol, Result name(const Byte* text, const Byte** end, int base)) { return call; } \
  MODEL("__isoc23_" symbol, Result name##C23(const Byte* text, const Byte** end, int base)) { return call; }

PARSES("strtol", toLong, long, parseLong(text, end, base))
PARSES("strtoll", toLongLong, long, parseLong(text, end, base))
PARSES("strtoul", toUnsigned, Word, parseInteger(text, end, base, unlimited, unlimited))
PARSES("strtoull", toUnsignedLong, Word, parseInteger(text, end, base, unlimited, unlimited))

MODEL("atoi", int textToInt(const Byte* text)) { return static_cast<int>(parseLong(text, nullptr, 10)); }
MODEL("atol", long textToLong(const Byte* text)) { return parseLong(text, nullptr, 10); }
MODEL("atoll", long textToLongLong(const Byte* text)) { return parseLong(text, nullptr, 10); }

// One rounding gives the nearest double only while the digits and the power of ten are both exact.
double parseDouble(const Byte* text, const Byte** end) {
  const Byte* stop = text;
  const bool negative = takeSign(text);
  if ((*text | 32U) == 'i' || (*text | 32U) == 'n' || (*text == '0' && (text[1] | 32U) == 'x'))
    refuse("reading an infinity, a NaN or a hexadecimal fraction is not modelled");
  double digits = 0;
  long exponent = 0;
  bool any = false;
  for (bool fraction = false; is(*text, Digit) || (*text == '.' && !fraction); ++text) {
    fraction = fraction || *text == '.';
    if (*text != '.') any = true, digits = 10 * digits + (*text - '0'), exponent -= fraction ? 1 : 0;
  }
  if (any) stop = text;
  if (any && (*text | 32U) == 'e' && is(text[text[1] == '-' || text[1] == '+' ? 2 : 1], Digit))
    exponent += parseLong(text + 1, &stop, 10);
  if (digits > 0x1p53 || exponent < -22 || exponent > 22)
    refuse("reading a number of more than 15 digits, or beyond 1e22, is not modelled");
  double scale = 1;
  for (long i = exponent < 0 ? -exponent : exponent; i > 0; --i) scale *= 10;
  if (end != nullptr) *end = stop;
  return (negative ? -1 : 1) * (exponent < 0 ? digits / scale : digits * scale);
}

MODEL("strtod", double toDouble(const Byte* text, const Byte** end)) { return parseDouble(text, end); }
MODEL("strtof", float toFloat(const Byte* text, const Byte** end)) {
  return static_cast<float>(parseDouble(text, end));
}
MODEL("atof", double textToDouble(const Byte* text)) { return parseDouble(text, nullptr); }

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

MODEL("lround", long roundToLong(double value)) { return static_cast<long>(__builtin_round(value)); }
MODEL("llround", long roundToLongLong(double value)) { return roundToLong(value); }
MODEL("ldexp", double scaleByTwo(double value, int exponent)) { return value * __builtin_exp2(exponent); }
MODEL("modf", double splitFraction(double value, double* whole)) {
  return value - (*whole = __builtin_trunc(value));
}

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
