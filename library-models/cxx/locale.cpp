// The "C" locale, which is the only one. So a `std::locale` holds nothing, and each facet is a constant, laid
// out as libstdc++'s binary interface fixes it. Reading one makes no event.
#include "library-models/c/classes.hpp"
#include "library-models/cxx/format.hpp"

namespace fencepost::runtime {

MODEL("std::locale::locale()", void constructLocale(Word*)) {}
MODEL("std::locale::locale(std::locale const&)", void copyLocale(Word*, const Word*)) {}
MODEL("std::locale::operator=(std::locale const&)", Word* assignLocale(Word* locale, const Word*)) {
  return locale;
}
MODEL("std::locale::operator==(std::locale const&)", bool areEqual(const Word*, const Word*)) { return true; }
MODEL("std::locale::~locale()", void destroyLocale(Word*)) {}

MODEL("std::locale::classic()", const Word* classicLocale()) {
  static constexpr Word classic = 0;
  return &classic;
}

MODEL("std::locale::id::_M_id()", Word numberOfFacet(const Byte*)) {
  refuse("this facet of a locale is not modelled");
}
MODEL("std::locale::facet::_S_get_c_locale()", Word posixLocale()) { return 0; }
MODEL("__uselocale", Word usePosixLocale(Word)) { return 0; }

struct Letters {
  Word earlier[6];
  const unsigned short* classes;
};
constexpr Letters letters{{}, classTable};

#define CTYPE "std::ctype<char>::"
MODEL(CTYPE "widen(char)", char widen(const Letters*, char letter)) { return letter; }
MODEL(CTYPE "narrow(char, char)", char narrow(const Letters*, char letter, char)) { return letter; }
MODEL(CTYPE "toupper(char)", char upperCase(const Letters*, char letter)) {
  return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 32) : letter;
}
MODEL(CTYPE "tolower(char)", char lowerCase(const Letters*, char letter)) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
}

MODEL(CTYPE "widen(char const*, char const*, char*)",
      const char* widenAll(const Letters*, const char* first, const char* last, char* to)) {
  while (first != last) *to++ = *first++;
  return last;
}

/// A `std::__numpunct_cache<char>`.
struct NumberMarks {
  Word table = 0;
  int references = 0;
  const char* grouping = "";
  Word groupingSize = 0;
  bool groups = false;
  const char* trueName = "true";
  Word trueSize = 4;
  const char* falseName = "false";
  Word falseSize = 5;
  char decimalPoint = '.';
  char separator = ',';
  /// Those for writing, and then those for reading.
  char atoms[63] = "-+xX0123456789abcdef0123456789ABCDEF-+xX0123456789abcdefABCDEF";
};
extern const NumberMarks punctuation PRIMITIVE("numpunct_cache");
constexpr NumberMarks punctuation;

/// A `std::codecvt<char, char, mbstate_t>`, which converts nothing. The order of the virtual functions is the
/// library's.
struct Conversion {
  static constexpr int none = 3;
  virtual void destroy() const {}
  virtual void destroyAndFree() const {}
  virtual int out() const { return none; }
  virtual int unshift() const { return none; }
  virtual int in() const { return none; }
  virtual int encoding() const { return 1; }
  virtual bool convertsNothing() const { return true; }
};
extern const Conversion conversion PRIMITIVE("codecvt");
constexpr Conversion conversion;

}  // namespace fencepost::runtime
