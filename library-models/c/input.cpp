// Standard input, which `--input` gives. Each call holds its lock.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

Word position __asm__("standard input's position") = 0;
bool hasMetEnd __asm__("standard input's end") = false;
int readers __asm__("standard input's lock") = 0;

/// One call. Its `text` is the rest of the input.
class Reading {
 public:
  const Byte* text = nullptr;

  explicit Reading(const Stream* stream = standardInput) {
    if (stream != standardInput) refuseUse("only standard input can be read");
    if (input == nullptr) refuseUse("the program reads its standard input; give that with --input FILE");
    optionalCancellationPoint();
    lock(&readers);
    text = input + position;
  }
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;
  ~Reading() {
    position = static_cast<Word>(text - input);
    unlock(&readers);
  }

  bool isAtEnd() const { return text == input + inputSize && (hasMetEnd = true); }

  /// Takes no more than `most` bytes, and none after `last`.
  Word take(Byte* to, Word most, int last) {
    Word count = 0;
    while (count < most && !isAtEnd()) {
      const Byte letter = *text++;
      if (to != nullptr) to[count] = letter;
      ++count;
      if (letter == last) break;
    }
    return count;
  }
};

}  // namespace

int nextInput(bool taken) {
  Reading reading;
  return reading.isAtEnd() ? -1 : taken ? *reading.text++ : *reading.text;
}

bool stepBackInInput() {
  Reading reading;
  hasMetEnd = false;
  return reading.text != input && (--reading.text, true);
}

bool skipsKey() { return input == nullptr && (optionalCancellationPoint(), supposed(true)); }

MODEL("fgetc", int readFrom(const Stream* stream)) {
  if (stream != standardInput) refuseUse("only standard input can be read");
  return skipsKey() ? -1 : nextInput(true);
}
MODEL("getc", int readOne(const Stream* stream)) { return readFrom(stream); }
MODEL("getchar", int readKey()) { return readFrom(standardInput); }

MODEL("ungetc", int putBack(int letter, const Stream*)) {
  if (letter < 0) return -1;
  if (!stepBackInInput() || nextInput(false) != letter)
    refuseUse("ungetc is modelled only for the byte that was just read");
  return letter;
}

MODEL("feof", int isAtEnd(const Stream* stream)) {
  return stream == standardInput && (Reading(), hasMetEnd) ? 1 : 0;
}

MODEL("fgets", Byte* readLine(Byte* to, int size, const Stream* stream)) {
  const Word count = size < 1 ? 0 : Reading(stream).take(to, static_cast<Word>(size - 1), '\n');
  return count == 0 && size != 1 ? nullptr : (to[count] = 0, to);
}

Byte* resize(Byte* object, Word size) __asm__("realloc");

MODEL("getdelim", long readUpTo(Byte** line, Word* size, int last, const Stream* stream)) {
  Reading reading(stream);
  const Byte* start = reading.text;
  const Word count = reading.take(nullptr, unlimited, last);
  if (*line == nullptr || *size <= count) *line = resize(*line, *size = count + 1);
  for (Word i = 0; i < count; ++i) (*line)[i] = start[i];
  (*line)[count] = 0;
  return count == 0 ? -1 : static_cast<long>(count);
}
MODEL("getline", long readWholeLine(Byte** line, Word* size, const Stream* stream)) {
  return readUpTo(line, size, '\n', stream);
}

MODEL("fread", Word readItems(Byte* to, Word size, Word count, const Stream* stream)) {
  return size == 0 ? 0 : Reading(stream).take(to, size * count, -1) / size;
}

MODEL("read", long readFromDescriptor(int descriptor, Byte* to, Word size)) {
  cancellationPoint();
  return static_cast<long>(readItems(to, 1, size, descriptor == 0 ? standardInput : nullptr));
}

// glibc's headers choose one of the three names.
#define SCANS_AS(prefix, symbol, name, source, ...)                                                    \
  MODEL(prefix "v" symbol,                                                                             \
        int name##List(__VA_ARGS__ __VA_OPT__(, ) const Byte* pattern, __builtin_va_list arguments)) { \
    return source;                                                                                     \
  }                                                                                                    \
  MODEL(prefix symbol, int name(__VA_ARGS__ __VA_OPT__(, ) const Byte* pattern, ...)) {                \
    __builtin_va_list arguments;                                                                       \
    __builtin_va_start(arguments, pattern);                                                            \
    return source;                                                                                     \
  }
#define SCANS(symbol, name, ...)                        \
  SCANS_AS("", symbol, name, __VA_ARGS__)               \
  SCANS_AS("__isoc99_", symbol, name##C99, __VA_ARGS__) \
  SCANS_AS("__isoc23_", symbol, name##C23, __VA_ARGS__)

static int scanStream(const Stream* stream, const Byte* pattern, __builtin_va_list arguments) {
  Reading reading(stream);
  const Scanned scanned = scan(reading.text, pattern, arguments);
  if (scanned.looksAhead) reading.isAtEnd();
  return scanned.count;
}

SCANS("scanf", scanInput, scanStream(standardInput, pattern, arguments))
SCANS("fscanf", scanFile, scanStream(stream, pattern, arguments), const Stream* stream)
SCANS("sscanf", scanText, (lengthOf(text, unlimited), scan(text, pattern, arguments).count), const Byte* text)

}  // namespace fencepost::runtime
