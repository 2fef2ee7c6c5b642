// Output. It reads its arguments and gives the usual results, and goes nowhere unless it is kept.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

struct Stream;
using Arguments = __builtin_va_list;

#define FORMATS(symbol, name, to, room, prints, ...)                                                       \
  MODEL("v" symbol, int name##List(__VA_ARGS__ __VA_OPT__(, ) const Byte* pattern, Arguments arguments)) { \
    return format(to, room, prints, pattern, arguments);                                                   \
  }                                                                                                        \
  MODEL(symbol, int name(__VA_ARGS__ __VA_OPT__(, ) const Byte* pattern, ...)) {                           \
    Arguments arguments;                                                                                   \
    __builtin_va_start(arguments, pattern);                                                                \
    return format(to, room, prints, pattern, arguments);                                                   \
  }

FORMATS("printf", print, nullptr, 0, true)
FORMATS("fprintf", printTo, nullptr, 0, true, Stream*)
FORMATS("sprintf", printInto, buffer, unlimited, false, Byte* buffer)
FORMATS("snprintf", printWithin, buffer, size, false, Byte* buffer, Word size)

namespace {

Word lastPrinted;

Word printBytes(const Byte* bytes, Word size, bool endsLine = false) {
  Printer printer;
  printer.put(bytes, size);
  if (endsLine) printer.put('\n');
  return printer.finish(), size;
}

}  // namespace

void Printer::emit(Word text) {
  progress();
  shownAs(&lastPrinted, "print");
  __atomic_exchange_n(&lastPrinted, text, __ATOMIC_RELAXED);
}

MODEL("__fencepost_print_byte", int printByte(Byte character)) {
  Printer printer;
  printer.put(character);
  return printer.finish(), character;
}

MODEL("puts", int putLine(const Byte* text)) {
  return static_cast<int>(printBytes(text, lengthOf(text, unlimited), true)) + 1;
}
MODEL("fputs", int putString(const Byte* text, Stream*)) {
  return printBytes(text, lengthOf(text, unlimited)), 1;
}
MODEL("putchar", int putCharacter(int character)) { return printByte(static_cast<Byte>(character)); }
MODEL("putc", int putCharacterTo(int character, Stream*)) { return printByte(static_cast<Byte>(character)); }
MODEL("fputc", int putCharacterToFile(int character, Stream*)) {
  return printByte(static_cast<Byte>(character));
}
MODEL("fflush", int flush(Stream*)) { return 0; }
MODEL("setbuf", void setBuffer(Stream*, Byte*)) {}
MODEL("setvbuf", int setBufferMode(Stream*, Byte*, int, Word)) { return 0; }
MODEL("write", long writeBytes(int descriptor, const Byte* bytes, Word size)) {
  if (descriptor != 1 && descriptor != 2)
    refuse("writing to anything but standard output and error is not modelled");
  return readBytes(bytes, size), static_cast<long>(printBytes(bytes, size));
}
MODEL("fwrite", Word putBytes(const Byte* bytes, Word size, Word count, Stream*)) {
  return readBytes(bytes, size * count), printBytes(bytes, size * count), size == 0 ? 0 : count;
}
MODEL("perror", void putError(const Byte* text)) {
  if (text != nullptr) lengthOf(text, unlimited);
}

}  // namespace fencepost::runtime
