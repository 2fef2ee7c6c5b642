// `cin`, `cout`, `cerr` and `clog`, and their buffers. Threads may share them, but not change their formats.
#include "library-models/cxx/format.hpp"

namespace fencepost::runtime {

/// A `std::streambuf` that keeps nothing. The order of the virtual functions is the library's.
class StandardBuffer {
 public:
  struct Position {
    long offset = -1;
    long state = 0;
  };

  virtual void destroy() const {}
  virtual void destroyAndFree() const {}
  virtual void imbue() const {}
  virtual const StandardBuffer* setBuffer() const { return this; }
  virtual Position seekBy() const { return {}; }
  virtual Position seekTo() const { return {}; }
  virtual int synchronise() const { return 0; }
  virtual long countAvailable() const { return 0; }
  virtual long read(Byte* /*to*/, long /*count*/) const { return 0; }
  virtual int peek() const { return -1; }
  virtual int take() const { return -1; }
  virtual int putBack(int /*letter*/) const { return -1; }

  virtual long write(const Byte* bytes, long count) const {
    const StreamUse use(standardOutput);
    return readBytes(bytes, static_cast<Word>(count)), printBytes(bytes, static_cast<Word>(count)), count;
  }
  virtual int put(int letter) const {
    const StreamUse use(standardOutput);
    Printer printer;
    if (letter >= 0) printer.put(static_cast<Byte>(letter));
    return printer.finish(), letter < 0 ? 0 : letter;
  }

 private:
  [[maybe_unused]] Word areasAndLocale_[7]{};
};

namespace {

class InputBuffer : public StandardBuffer {
  long read(Byte* to, long count) const override {
    for (long i = 0; i < count; ++i) {
      const int letter = take();
      if (letter < 0) return i;
      to[i] = static_cast<Byte>(letter);
    }
    return count;
  }
  int peek() const override { return nextInput(false); }
  int take() const override { return nextInput(true); }
  int putBack(int letter) const override {
    if (!stepBackInInput()) return -1;
    if (letter >= 0 && letter != peek())
      refuseUse("only the byte that was just read can be put back into std::cin");
    return peek();
  }
};

constexpr StandardBuffer outputBuffer;
constexpr InputBuffer inputBuffer;

}  // namespace

/// An output stream has one word of its own, and an input stream two. Its table gives the place of its
/// virtual base.
template <int words>
struct StandardStream {
  static constexpr long places[4] = {8L * words, 0, 0, 0};
  const long* own[words];
  Format format;

  constexpr explicit StandardStream(const StandardBuffer* buffer)
      : own{places + 3}, format{.buffer = buffer, .facets = {&letters, &letters, &letters}} {}
};

using OutputStream = StandardStream<1>;

constinit OutputStream usualOutput __asm__("_ZSt4cout")(&outputBuffer);
constinit OutputStream errorOutput __asm__("_ZSt4cerr")(&outputBuffer);
constinit OutputStream logOutput __asm__("_ZSt4clog")(&outputBuffer);
constinit StandardStream<2> usualInput __asm__("_ZSt3cin")(&inputBuffer);

// One that has been given another buffer is the program's own.
MODEL("__fencepost_is_standard", bool isStandard(const Byte* stream)) {
  const auto* output = reinterpret_cast<const OutputStream*>(stream);
  return (output == &usualOutput || output == &errorOutput || output == &logOutput) &&
         output->format.buffer == &outputBuffer;
}

MODEL("__fencepost_waits_for_key", bool waitsForKey(const StandardStream<2>* stream)) {
  return stream == &usualInput && stream->format.buffer == &inputBuffer && skipsKey();
}

// Formatted output sets the width to 0. On these streams that is no race ([iostream.objects.overview]).
MODEL("std::ios_base::width(long)", long setWidth(Format* format, long width)) {
  const long before = format->width;
  const bool isShared =
      format == &usualOutput.format || format == &errorOutput.format || format == &logOutput.format;
  if (width != 0 || before != 0 || !isShared) format->width = width;
  return before;
}

/// All that is left of output that is dropped, besides reading its operand: see passes/streams.hpp.
MODEL("__fencepost_begin_output", void beginOutput(Byte* stream, bool formats)) {
  const StreamUse use(standardOutput);
  if (!formats) return;
  volatile Format& format = reinterpret_cast<OutputStream*>(stream)->format;
  [[maybe_unused]] const long read = format.flags + format.state + format.precision + format.fill;
  if (format.width != 0) format.width = 0;
}

}  // namespace fencepost::runtime
