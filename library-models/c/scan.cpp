// The formats of `scanf`.
#include "library-models/c/classes.hpp"
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

/// One conversion, after its `%`.
class Field {
 public:
  explicit Field(const Byte*& pattern) : isKept_(*pattern != '*') {
    if (!isKept_) ++pattern;
    while (*pattern >= '0' && *pattern <= '9') width_ = 10 * width_ + static_cast<Word>(*pattern++ - '0');
    for (letter_ = *pattern++; letter_ == 'h' || letter_ == 'l' || letter_ == 'L' || letter_ == 'j' ||
                               letter_ == 'z' || letter_ == 't';
         letter_ = *pattern++) {
      bytes_ = letter_ == 'h' ? bytes_ / 2 : letter_ == 'L' ? sizeof(long double) : sizeof(long);
    }
    if (width_ == 0) width_ = letter_ == 'c' ? 1 : unlimited;
    if (letter_ != '[') return;
    isExcluding_ = *pattern == '^';
    set_ = pattern + (isExcluding_ ? 1 : 0);
    for (pattern = set_ + 1; *pattern != ']'; ++pattern) check(*pattern != 0, ErrorKind::InvalidFormat);
    setEnd_ = pattern++;
  }

  bool isKept() const { return isKept_ && letter_ != '%'; }
  bool countsRead() const { return letter_ == 'n'; }
  bool looksAhead() const { return letter_ != 'c' && letter_ != '%'; }
  bool skipsSpace() const { return letter_ != 'c' && letter_ != '[' && letter_ != 'n'; }

  /// False if `text` does not match. `target` is null if the value is not kept.
  bool read(const Byte*& text, Byte* target) const {
    switch (letter_) {
      case '%': return *text == '%' && (++text, true);
      case 'c':
      case 's':
      case '[': return readLetters(text, target);
      case '$':
      case 'm': refuse("a format with '$' or 'm' is not modelled");
      default: return readNumber(text, target);
    }
  }

  void store(Byte* target, Word value) const {
    if (target == nullptr) return;
    if (bytes_ >= sizeof(Word) || letter_ == 'p')
      *reinterpret_cast<Word*>(target) = value;
    else if (bytes_ == sizeof(unsigned))
      *reinterpret_cast<unsigned*>(target) = static_cast<unsigned>(value);
    else if (bytes_ == sizeof(short))
      *reinterpret_cast<short*>(target) = static_cast<short>(value);
    else
      *target = static_cast<Byte>(value);
  }

 private:
  bool takes(Byte letter) const {
    if (letter_ != '[') return letter_ == 'c' || !is(letter, Space);
    for (const Byte* member = set_; member != setEnd_; ++member) {
      const bool isRange = *member == '-' && member != set_ && member + 1 != setEnd_;
      if (isRange ? member[-1] <= letter && letter <= member[1] : *member == letter) return !isExcluding_;
    }
    return isExcluding_;
  }

  bool readLetters(const Byte*& text, Byte* target) const {
    if (bytes_ != sizeof(int)) refuse("reading wide characters is not modelled");
    Word count = 0;
    for (; count < width_ && *text != 0 && takes(*text); ++count, ++text) {
      if (target != nullptr) target[count] = *text;
    }
    if (count != 0 && target != nullptr && letter_ != 'c') target[count] = 0;
    return count != 0;
  }

  bool readNumber(const Byte*& text, Byte* target) const {
    Byte cut[128];
    const Byte* start = text;
    if (width_ < sizeof cut) {
      const Word length = lengthOf(text, width_);
      for (Word i = 0; i <= length; ++i) cut[i] = i < length ? text[i] : 0;
      start = cut;
    }
    const Byte* end = start;
    const Byte lower = letter_ | 32U;
    if (lower == 'a' || (lower >= 'e' && lower <= 'g')) {
      const Word chain = takeReal(start, &end);
      if (end != start && target != nullptr) storeReal(target, chain);
    } else {
      check(lower == 'd' || lower == 'i' || lower == 'u' || lower == 'o' || lower == 'x' || lower == 'p',
            ErrorKind::InvalidFormat);
      const Word value = lower == 'd' || lower == 'i'
                             ? static_cast<Word>(parseLong(start, &end, lower == 'd' ? 10 : 0))
                             : parseUnsigned(start, &end,
                                             lower == 'u'   ? 10
                                             : lower == 'o' ? 8
                                                            : 16);
      if (end != start) store(target, value);
    }
    text += end - start;
    return end != start;
  }

  void storeReal(Byte* target, Word chain) const {
    if (bytes_ == sizeof(float))
      *reinterpret_cast<float*>(target) = floatFrom(chain);
    else if (bytes_ == sizeof(double))
      *reinterpret_cast<double*>(target) = doubleFrom(chain);
    else
      *reinterpret_cast<long double*>(target) = longDoubleFrom(chain);
  }

  bool isKept_;
  Word width_ = 0;
  Word bytes_ = sizeof(int);
  Byte letter_ = 0;
  const Byte* set_ = nullptr;
  const Byte* setEnd_ = nullptr;
  bool isExcluding_ = false;
};

}  // namespace

Scanned scan(const Byte*& text, const Byte* pattern, __builtin_va_list arguments) {
  const Byte* start = text;
  int count = 0;
  bool looksAhead = false;
  const auto skipSpace = [&] {
    while (is(*text, Space)) ++text;
  };
  const auto stop = [&] { return Scanned{*text == 0 && count == 0 ? -1 : count, true}; };
  while (const Byte letter = *pattern++) {
    if (letter != '%') looksAhead = is(letter, Space);
    if (is(letter, Space)) {
      skipSpace();
    } else if (letter != '%') {
      if (*text != letter) return stop();
      ++text;
    } else {
      const Field field(pattern);
      Byte* target = field.isKept() ? __builtin_va_arg(arguments, Byte*) : nullptr;
      if (!field.countsRead()) looksAhead = field.looksAhead();
      if (field.skipsSpace()) skipSpace();
      if (field.countsRead())
        field.store(target, static_cast<Word>(text - start));
      else if (!field.read(text, target))
        return stop();
      else if (field.isKept())
        ++count;
    }
  }
  return {count, looksAhead};
}

}  // namespace fencepost::runtime
