// The formats of `printf`.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

struct Conversion {
  bool left = false;
  bool zeros = false;
  bool alternative = false;
  bool isLongDouble = false;
  Byte sign = 0;  ///< What a number that is not negative begins with.
  int width = 0;
  int precision = -1;
  Word bytes = sizeof(int);  ///< Of an integer argument.
  Byte letter = 0;
};

class Writer {
 public:
  Writer(Byte* to, Word room, bool prints) : to_(to), room_(room), prints_(prints) {}

  Word count() const { return count_; }
  void put(Byte character) {
    if (count_ + 1 < room_) to_[count_] = character;
    if (keepsOutput && prints_) printer_.put(character);
    ++count_;
  }
  void finish() {
    printer_.finish();
    if (room_ != 0) to_[count_ < room_ ? count_ : room_ - 1] = 0;
  }

  /// Writes the bytes of `prefix` from the lowest, `zeros` zeros, and `length` characters, padded to the
  /// width.
  template <class Character>
  void field(const Conversion& conversion, unsigned prefix, long zeros, long length, Character character) {
    long padding = conversion.width - zeros - length;
    for (unsigned rest = prefix; rest != 0; rest >>= 8U) --padding;
    if (conversion.zeros && !conversion.left && padding > 0) zeros += padding, padding = 0;
    for (; !conversion.left && padding > 0; --padding) put(' ');
    for (; prefix != 0; prefix >>= 8U) put(static_cast<Byte>(prefix));
    for (; zeros > 0; --zeros) put('0');
    for (long i = 0; i < length; ++i) put(character(i));
    for (; padding > 0; --padding) put(' ');
  }

  void integer(Conversion conversion, Word value) {
    const Byte letter = conversion.letter;
    const bool isSigned = letter == 'd' || letter == 'i';
    const Word spare = 64 - 8 * conversion.bytes;
    const bool negative = isSigned && static_cast<long>(value << spare) < 0;
    value = (negative ? -value : value) << spare >> spare;
    const Word base = isSigned || letter == 'u' ? 10 : letter == 'o' ? 8 : 16;
    long digits = 0;
    for (Word rest = value; rest != 0; rest /= base) ++digits;
    long zeros = (conversion.precision < 0 ? 1 : conversion.precision) - digits;
    if (zeros <= 0) zeros = conversion.alternative && base == 8 ? 1 : 0;
    unsigned prefix = negative ? '-' : isSigned ? conversion.sign : 0;
    if (conversion.alternative && base == 16 && value != 0) prefix = '0' | (letter == 'X' ? 'X' : 'x') << 8U;
    conversion.zeros = conversion.zeros && conversion.precision < 0;
    field(conversion, prefix, zeros, digits, [=](long index) {
      Word rest = value;
      for (long i = index + 1; i < digits; ++i) rest /= base;
      return static_cast<Byte>(rest % base + (rest % base < 10 ? '0' : (letter == 'X' ? 'A' : 'a') - 10));
    });
  }

  void real(Conversion conversion, long double value) {
    const auto character = [=](long index) {
      const FloatFormat format{static_cast<std::uint16_t>(index),
                               static_cast<std::int16_t>(conversion.precision), conversion.letter,
                               conversion.alternative, conversion.isLongDouble};
      return floatCharacter(value, __builtin_bit_cast(Word, format));
    };
    const long start = character(0) == '-' ? 1 : 0;
    long length = 0;
    while (character(start + length) != 0) ++length;
    conversion.zeros = conversion.zeros && character(start) <= '9';
    field(conversion, start != 0 ? '-' : conversion.sign, 0, length,
          [=](long index) { return character(start + index); });
  }

  template <class Letter>
  void text(const Conversion& conversion, const Letter* letters) {
    long length = 0;
    while (length != conversion.precision && letters[length] != 0) ++length;
    field(conversion, 0, 0, length, [=](long index) { return static_cast<Byte>(letters[index]); });
  }

 private:
  Byte* to_;
  Word room_;
  bool prints_;
  Printer printer_;
  Word count_ = 0;
};

/// Reads what follows a `%`. `starred` gives the next argument.
template <class Next>
Conversion parseConversion(const Byte*& pattern, Next starred) {
  Conversion conversion;
  for (;; ++pattern) {
    const Byte flag = *pattern;
    if (flag != '-' && flag != '0' && flag != '#' && flag != '+' && flag != ' ' && flag != '\'') break;
    conversion.left = conversion.left || flag == '-';
    conversion.zeros = conversion.zeros || flag == '0';
    conversion.alternative = conversion.alternative || flag == '#';
    if (flag == '+' || (flag == ' ' && conversion.sign == 0)) conversion.sign = flag;
  }
  const auto number = [&] {
    if (*pattern == '*') return ++pattern, starred();
    int value = 0;
    while (*pattern >= '0' && *pattern <= '9') value = 10 * value + (*pattern++ - '0');
    return value;
  };
  conversion.width = number();
  if (conversion.width < 0) conversion.left = true, conversion.width = -conversion.width;
  if (*pattern == '.') ++pattern, conversion.precision = number();
  for (;;) {
    conversion.letter = *pattern++;
    switch (conversion.letter) {
      case 'h': conversion.bytes /= 2; break;
      case 'L': conversion.isLongDouble = true; [[fallthrough]];
      case 'l':
      case 'q':
      case 'j':
      case 'z':
      case 't': conversion.bytes = sizeof(long); break;
      default: return conversion;
    }
  }
}

}  // namespace

int format(Byte* to, Word room, bool prints, const Byte* pattern, __builtin_va_list arguments) {
  Writer writer(to, room, prints);
  const auto nextInt = [&] { return __builtin_va_arg(arguments, int); };
  while (const Byte character = *pattern++) {
    if (character != '%') {
      writer.put(character);
      continue;
    }
    Conversion conversion = parseConversion(pattern, nextInt);
    const bool isLong = conversion.bytes == sizeof(long);
    switch (conversion.letter) {
      case '%': writer.put('%'); break;
      case 'c':
        writer.field(conversion, 0, 0, 1, [letter = nextInt()](long) { return static_cast<Byte>(letter); });
        break;
      case 's':
        isLong ? writer.text(conversion, __builtin_va_arg(arguments, const wchar_t*))
               : writer.text(conversion, __builtin_va_arg(arguments, const Byte*));
        break;
      case 'n': {
        const Word count = writer.count();
        Byte* target = __builtin_va_arg(arguments, Byte*);
        for (Word i = 0; i < conversion.bytes; ++i) target[i] = static_cast<Byte>(count >> 8 * i);
        break;
      }
      case 'p': conversion.alternative = true, conversion.bytes = sizeof(long); [[fallthrough]];
      case 'd':
      case 'i':
      case 'o':
      case 'u':
      case 'x':
      case 'X':
        writer.integer(conversion, conversion.bytes == sizeof(long) ? __builtin_va_arg(arguments, Word)
                                                                    : static_cast<unsigned>(nextInt()));
        break;
      case 'a':
      case 'A':
      case 'e':
      case 'E':
      case 'f':
      case 'F':
      case 'g':
      case 'G':
        writer.real(conversion, conversion.isLongDouble ? __builtin_va_arg(arguments, long double)
                                                        : __builtin_va_arg(arguments, double));
        break;
      case '$':
      case 'm': refuse("a format with '$' or 'm' is not modelled");
      default: halt(ErrorKind::InvalidFormat);
    }
  }
  writer.finish();
  return static_cast<int>(writer.count());
}

}  // namespace fencepost::runtime
