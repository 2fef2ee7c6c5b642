// libstdc++'s streams. Its own templates do the buffering. This adds the base class, and numbers in the "C"
// locale. Output to the standard streams gets here only if it is kept: see passes/streams.hpp.
#include "library-models/cxx/string.hpp"

namespace fencepost::runtime {

struct StreamBuffer {
  struct Methods {
    Word earlier[9];
    int (*underflow)(StreamBuffer*);
    Word between[2];
    long (*put)(StreamBuffer*, const Byte*, long);
  };
  const Methods* methods;
  Byte* start;
  Byte* next;
  Byte* end;

  /// Negative at the end.
  int peek() { return next < end ? *next : methods->underflow(this); }
};

/// `std::ios_base`, and after it the members of `std::basic_ios`.
struct Format {
  enum Flag : int {
    BoolAlpha = 1,
    Decimal = 2,
    Fixed = 4,
    Hex = 8,
    Internal = 16,
    Left = 32,
    Octal = 64,
    Scientific = 256,
    ShowBase = 512,
    ShowPoint = 1024,
    ShowPlus = 2048,
    SkipSpace = 4096,
    Uppercase = 16384,
  };
  enum State : int { Bad = 1, End = 2, Failed = 4 };
  Word table;
  long precision;
  long width;
  int flags;
  int exceptions;
  int state;
  Byte unused[172];
  const Word* locale;
  Word tie;
  Byte fill;
  bool hasFill;
  StreamBuffer* buffer;
  Word facets[3];

  bool has(Flag flag) const { return (flags & flag) != 0; }
  void raise(int bits) {
    state |= bits;
    if ((state & exceptions) != 0) refuse("a stream that throws is not modelled");
  }
};
static_assert(__builtin_offsetof(Format, locale) == 208 && __builtin_offsetof(Format, buffer) == 232);

/// The table of a stream gives the place of its virtual base.
struct TextStream {
  const long* table;

  Format& format() { return *reinterpret_cast<Format*>(reinterpret_cast<Byte*>(this) + table[-3]); }
};

struct StandardStream {
  TextStream stream;
  Format format;
};

namespace {

/// A locale with no facets.
constexpr Word plainLocale[5] = {};
constexpr long standardTable[4] = {sizeof(TextStream), 0, 0, 0};
constexpr StandardStream standardStream{
    {standardTable + 3},
    {0, 6, 0, Format::Decimal | Format::SkipSpace, 0, 0, {}, plainLocale, 0, ' ', true, nullptr, {}}};

bool isSpace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// The padding comes after the first `before` bytes.
void putPadded(Format& format, const Byte* text, long length, long before) {
  Printer printer;
  const auto put = [&](const Byte* bytes, long count) {
    if (keepsOutput && format.buffer == nullptr) return printer.put(bytes, static_cast<Word>(count));
    format.buffer->methods->put(format.buffer, bytes, count);
  };
  put(text, before);
  const Byte fill = format.hasFill ? format.fill : ' ';
  for (long i = length; i < format.width; ++i) put(&fill, 1);
  put(text + before, length - before);
  printer.finish();
  if (!keepsOutput || format.width != 0) format.width = 0;
}

template <class Number>
void putNumber(TextStream* stream, const char* pattern, int precision, Number value) {
  Format& format = stream->format();
  if (format.state != 0) return;
  Byte text[64];
  const long length =
      printWithin(text, sizeof text, reinterpret_cast<const Byte*>(pattern), precision, value);
  if (length >= long{sizeof text})
    refuse("writing a number of more than 63 characters to a stream is not modelled");
  long before = format.has(Format::Left) ? length : 0;
  if (format.has(Format::Internal))
    before = text[0] == '-' || text[0] == '+' ? 1 : length > 1 && (text[1] | 32U) == 'x' ? 2 : 0;
  putPadded(format, text, length, before);
}

/// Prepares to read. False if there is nothing to.
bool beginReading(Format& format, bool skipsSpace) {
  if (format.buffer == nullptr) refuse("reading from std::cin is not modelled; put the values in the test");
  if (format.state != 0) return format.raise(Format::Failed), false;
  while (skipsSpace && isSpace(format.buffer->peek())) ++format.buffer->next;
  return format.buffer->peek() >= 0 || (format.raise(Format::End | Format::Failed), false);
}

/// Takes characters for as long as `take` does.
template <class Take>
void readWhile(Format& format, Take take) {
  for (int c = format.buffer->peek(); c < 0 || take(c); c = format.buffer->peek()) {
    if (c < 0) return format.raise(Format::End);
    ++format.buffer->next;
  }
}

/// Gives `parse` the longest run of characters that could be a number. False if nothing was to be read.
template <class Parse>
bool readNumber(TextStream* stream, bool isReal, Parse parse) {
  Format& format = stream->format();
  if (!beginReading(format, format.has(Format::SkipSpace))) return false;
  Byte text[48];
  Word length = 0;
  readWhile(format, [&](int c) {
    const bool sign = (c == '-' || c == '+') && (length == 0 || (isReal && (text[length - 1] | 32U) == 'e'));
    const bool letter = isReal
                            ? c == '.' || (c | 32) == 'e'
                            : format.has(Format::Hex) && (((c | 32) >= 'a' && (c | 32) <= 'f') || c == 'x');
    if ((!sign && !letter && (c < '0' || c > '9')) || length + 1 == sizeof text) return false;
    return text[length++] = static_cast<Byte>(c), true;
  });
  text[length] = 0;
  const Byte* end = text;
  parse(text, &end);
  if (end == text) format.raise(Format::Failed);
  return true;
}

template <class Integer>
TextStream* readInteger(TextStream* stream, Integer* result) {
  Format& format = stream->format();
  readNumber(stream, false, [&](const Byte* text, const Byte** end) {
    const long value = parseLong(text, end,
                                 format.has(Format::Hex)     ? 16
                                 : format.has(Format::Octal) ? 8
                                                             : 10);
    *result = static_cast<Integer>(value);
    if (static_cast<long>(*result) != value || value == __LONG_MAX__)
      refuse("reading a number that is out of range from a stream is not modelled");
  });
  return stream;
}

}  // namespace

StandardStream standardOutput __asm__("_ZSt4cout") = standardStream;
StandardStream standardError __asm__("_ZSt4cerr") = standardStream;
StandardStream standardInput __asm__("_ZSt3cin") = standardStream;
StandardStream standardLog __asm__("_ZSt4clog") = standardStream;

// One that has been given a buffer is the program's own.
MODEL("__fencepost_is_standard", bool isStandard(TextStream* stream)) {
  return (stream == &standardOutput.stream || stream == &standardError.stream ||
          stream == &standardLog.stream) &&
         stream->format().buffer == nullptr;
}

MODEL("__fencepost_print_bytes",
      void printText(TextStream* stream, const Byte* text, long length, bool pads)) {
  Format& format = stream->format();
  if (pads) return putPadded(format, text, length, format.has(Format::Left) ? length : 0);
  Printer printer;
  printer.put(text, static_cast<Word>(length));
  printer.finish();
}

MODEL("__fencepost_put_integer", void putInteger(TextStream* stream, long value, Word bits, bool isSigned)) {
  const Format& format = stream->format();
  if (bits == 1 && format.has(Format::BoolAlpha))
    return putNumber(stream, "%.*s", -1, value != 0 ? "true" : "false");
  const bool isDecimal = !format.has(Format::Hex) && !format.has(Format::Octal);
  if (!isDecimal && bits < 64) value &= (1L << bits) - 1;
  const char letter = isDecimal                       ? (isSigned ? 'd' : 'u')
                      : format.has(Format::Octal)     ? 'o'
                      : format.has(Format::Uppercase) ? 'X'
                                                      : 'x';
  const char pattern[] = {'%',
                          format.has(Format::ShowPlus) ? '+' : '-',
                          format.has(Format::ShowBase) ? '#' : '-',
                          '.',
                          '*',
                          'l',
                          letter,
                          0};
  putNumber(stream, pattern, -1, value);
}

MODEL("__fencepost_put_real", void putReal(TextStream* stream, double value)) {
  const Format& format = stream->format();
  const bool fixed = format.has(Format::Fixed);
  const char letter = format.has(Format::Scientific) ? (fixed ? 'a' : 'e') : fixed ? 'f' : 'g';
  const char pattern[] = {'%',
                          format.has(Format::ShowPlus) ? '+' : '-',
                          format.has(Format::ShowPoint) ? '#' : '-',
                          '.',
                          '*',
                          static_cast<char>(format.has(Format::Uppercase) ? letter - 32 : letter),
                          0};
  putNumber(stream, pattern, letter == 'a' ? -1 : static_cast<int>(format.precision), value);
}

MODEL("__fencepost_put_pointer", void putPointer(TextStream* stream, const Byte* value)) {
  putNumber(stream, "%.*p", -1, value);
}

#define READS(Type, name)                                                                                   \
  MODEL("std::istream::operator>>(" #Type "&)", TextStream* read##name(TextStream* stream, Type* result)) { \
    return readInteger(stream, result);                                                                     \
  }

READS(short, Short)
READS(int, Int)
READS(unsigned int, Unsigned)
READS(long, Long)
READS(unsigned long, UnsignedLong)
READS(long long, LongLong)
READS(unsigned long long, UnsignedLongLong)

MODEL("std::istream::operator>>(double&)", TextStream* readDouble(TextStream* stream, double* result)) {
  return readNumber(stream, true,
                    [&](const Byte* text, const Byte** end) { *result = parseDouble(text, end); }),
         stream;
}

MODEL("std::istream::operator>>(float&)", TextStream* readFloat(TextStream* stream, float* result)) {
  return readNumber(stream, true,
                    [&](const Byte* text, const Byte** end) {
                      *result = static_cast<float>(parseDouble(text, end));
                    }),
         stream;
}

#define ISTREAM "std::basic_istream<char, std::char_traits<char>>&"
#define STRING "std::basic_string<char, std::char_traits<char>, std::allocator<char>>&"

MODEL("std::operator>>(" ISTREAM ", char&)", TextStream* readCharacter(TextStream* stream, Byte* result)) {
  Format& format = stream->format();
  if (beginReading(format, format.has(Format::SkipSpace))) *result = *format.buffer->next++;
  return stream;
}

MODEL("std::operator>>(" ISTREAM ", " STRING ")",
      TextStream* readWord(TextStream* stream, std::string* result)) {
  Format& format = stream->format();
  if (!beginReading(format, format.has(Format::SkipSpace))) return stream;
  result->clear();
  readWhile(format, [&](int c) { return !isSpace(c) && (result->append(static_cast<char>(c)), true); });
  return stream;
}

MODEL("std::getline(" ISTREAM ", " STRING ", char)",
      TextStream* readLine(TextStream* stream, std::string* result, Byte last)) {
  Format& format = stream->format();
  if (format.state == 0) result->clear();
  if (!beginReading(format, false)) return stream;
  readWhile(format, [&](int c) { return c != last && (result->append(static_cast<char>(c)), true); });
  if (format.state == 0) ++format.buffer->next;
  return stream;
}

MODEL("std::istream::get()", int readNext(TextStream* stream)) {
  Format& format = stream->format();
  // Programs wait for a key before they end. Standard input is empty.
  noteCaveat(format.buffer == nullptr, Caveat::Environment);
  return format.buffer != nullptr && beginReading(format, false) ? *format.buffer->next++ : -1;
}

MODEL("std::ios_base::ios_base()", void constructFormat(Format* format)) {
  format->exceptions = format->state = 0;
  format->locale = plainLocale;
}
MODEL("std::ios_base::_M_init()", void initialiseFormat(Format* format)) {
  format->precision = standardStream.format.precision;
  format->width = 0;
  format->flags = standardStream.format.flags;
}
MODEL("std::ios_base::~ios_base()", void destroyFormat(Format*)) {}
MODEL("std::ios_base::sync_with_stdio(bool)", bool synchroniseStreams(bool wanted)) {
  noteCaveat(!wanted, Caveat::SharedStreams);
  return true;
}

#define IOS "std::basic_ios<char, std::char_traits<char>>"

MODEL(IOS "::widen(char)", char widen(const Format*, char c)) { return c; }
MODEL(IOS "::narrow(char, char)", char narrow(const Format*, char c, char)) { return c; }

MODEL("std::locale::locale()", void constructLocale(const Word** locale)) { *locale = plainLocale; }
MODEL("std::locale::locale(std::locale const&)", void copyLocale(const Word** locale, const Word**)) {
  *locale = plainLocale;
}
MODEL("std::locale::operator=(std::locale const&)",
      const Word** assignLocale(const Word** locale, const Word**)) {
  return locale;
}
MODEL("std::locale::~locale()", void destroyLocale(const Word**)) {}
MODEL("std::locale::id::_M_id()", Word facetNumber(const Byte*)) { return 0; }

}  // namespace fencepost::runtime
