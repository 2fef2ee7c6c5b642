// Output. It reads its arguments and gives the usual results, and goes nowhere unless it is kept.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

using Arguments = __builtin_va_list;

#define FORMATS(symbol, name, call, ...)                                                                   \
  MODEL("v" symbol, int name##List(__VA_ARGS__ __VA_OPT__(, ) const Byte* pattern, Arguments arguments)) { \
    return call;                                                                                           \
  }                                                                                                        \
  MODEL(symbol, int name(__VA_ARGS__ __VA_OPT__(, ) const Byte* pattern, ...)) {                           \
    Arguments arguments;                                                                                   \
    __builtin_va_start(arguments, pattern);                                                                \
    return call;                                                                                           \
  }

FORMATS("printf", print, (StreamUse(standardOutput), format(nullptr, 0, true, pattern, arguments)))
FORMATS("fprintf", printTo, (StreamUse(stream), format(nullptr, 0, true, pattern, arguments)),
        const Stream* stream)
FORMATS("dprintf", printToDescriptor, format(nullptr, 0, true, pattern, arguments), int)
FORMATS("sprintf", printInto, format(buffer, unlimited, false, pattern, arguments), Byte* buffer)
FORMATS("snprintf", printWithin, format(buffer, size, false, pattern, arguments), Byte* buffer, Word size)

namespace {

Word lastPrinted;

}  // namespace

Word printBytes(const Byte* bytes, Word size, bool endsLine) {
  Printer printer;
  printer.put(bytes, size);
  if (endsLine) printer.put('\n');
  return printer.finish(), size;
}

void Printer::emit(Word text) {
  progress();
  shownAs(&lastPrinted, "print");
  __atomic_exchange_n(&lastPrinted, text, __ATOMIC_RELAXED);
}

static int printLetter(int character) {
  const auto letter = static_cast<Byte>(character);
  return printBytes(&letter, 1), letter;
}

// Two of these race unless the program locks the stream.
MODEL("fputc_unlocked", int putUnlocked(int character, const Stream* stream)) {
  *ghostOf<int>(stream, 105) = 1;
  return printLetter(character);
}
MODEL("putc_unlocked", int putUnlockedTo(int character, const Stream* stream)) {
  return putUnlocked(character, stream);
}
MODEL("putchar_unlocked", int putUnlockedOut(int character)) {
  return putUnlocked(character, standardOutput);
}
MODEL("fputc", int putCharacterToFile(int character, const Stream* stream)) {
  return StreamUse(stream), printLetter(character);
}
MODEL("putc", int putCharacterTo(int character, const Stream* stream)) {
  return putCharacterToFile(character, stream);
}
MODEL("putchar", int putCharacter(int character)) { return putCharacterToFile(character, standardOutput); }

MODEL("puts", int putLine(const Byte* text)) {
  const StreamUse use(standardOutput);
  return static_cast<int>(printBytes(text, lengthOf(text, unlimited), true)) + 1;
}

MODEL("fputs", int putString(const Byte* text, const Stream* stream)) {
  return StreamUse(stream), printBytes(text, lengthOf(text, unlimited)), 1;
}

MODEL("fwrite", Word putBytes(const Byte* bytes, Word size, Word count, const Stream* stream)) {
  const StreamUse use(stream);
  return readBytes(bytes, size * count), printBytes(bytes, size * count), size == 0 ? 0 : count;
}

MODEL("fflush", int flush(const Stream* stream)) { return stream == nullptr ? 0 : (StreamUse(stream), 0); }
MODEL("setbuf", void setBuffer(Stream*, Byte*)) {}
MODEL("setlinebuf", void bufferLines(Stream*)) {}
MODEL("setvbuf", int setBufferMode(Stream*, Byte*, int, Word)) { return 0; }

MODEL("perror", void putError(const Byte* text)) {
  if (text != nullptr) lengthOf(text, unlimited);
}

}  // namespace fencepost::runtime
