// What libstdc++'s streams keep in its binary, made from its own templates wherever it has one. Unlike the
// rest of the runtime, this folder is compiled with that library's headers. A definition here replaces a
// header's.
#include "library-models/include/fencepost-templates.h"
// That must come before these.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <istream>
#include <limits>
#include <locale>
#include <string>

// From cxx/locale.cpp and cxx/standard_streams.cpp.
extern const std::ctype<char> letters __asm__("__fencepost_ctype");
extern const std::codecvt<char, char, std::mbstate_t> conversion __asm__("__fencepost_codecvt");
extern const std::__numpunct_cache<char> punctuation __asm__("__fencepost_numpunct_cache");
bool waitsForKey(const std::istream& stream) __asm__("__fencepost_waits_for_key");

namespace {

/// The library has faster versions of some functions for `char_traits<char>`, in its binary. With other
/// traits its templates are chosen, and the objects are laid out the same.
struct PlainTraits : std::char_traits<char> {};
using PlainInput = std::basic_istream<char, PlainTraits>;
using PlainBuffer = std::basic_streambuf<char, PlainTraits>;
using PlainString = std::basic_string<char, PlainTraits>;

PlainInput& plain(std::istream& stream) { return reinterpret_cast<PlainInput&>(stream); }
PlainString& plain(std::string& text) { return reinterpret_cast<PlainString&>(text); }

/// Stage 3 of [facet.num.get.virtuals].
template <class Real>
void convert(const char* text, Real& value, std::ios_base::iostate& state,
             Real (*parse)(const char*, char**)) {
  char* end = nullptr;
  value = parse(text, &end);
  const bool isWhole = end != text && *end == 0;
  if (isWhole && !std::isinf(value)) return;
  value = isWhole ? std::copysign(std::numeric_limits<Real>::max(), value) : 0;
  state = std::ios_base::failbit;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name)
namespace std {

// A facet that is only a template has no state, so any constant can stand for it.
#define FACET(object, ...)                                   \
  template <>                                                \
  bool has_facet<__VA_ARGS__>(const locale&) noexcept {      \
    return true;                                             \
  }                                                          \
  template <>                                                \
  const __VA_ARGS__& use_facet<__VA_ARGS__>(const locale&) { \
    return reinterpret_cast<const __VA_ARGS__&>(object);     \
  }                                                          \
  TRY_FACET(object, __VA_ARGS__)
#if _GLIBCXX_RELEASE >= 13
#define TRY_FACET(object, ...)                                              \
  template <>                                                               \
  const __VA_ARGS__* __try_use_facet<__VA_ARGS__>(const locale&) noexcept { \
    return reinterpret_cast<const __VA_ARGS__*>(&object);                   \
  }
#else
#define TRY_FACET(object, ...)
#endif
FACET(letters, ctype<char>)
FACET(conversion, codecvt<char, char, mbstate_t>)
FACET(letters, num_put<char>)
FACET(letters, num_get<char>)
FACET(letters, time_put<char>)

template <>
const __numpunct_cache<char>* __use_cache<__numpunct_cache<char>>::operator()(const locale&) const {
  return &punctuation;
}

// No facet is derived from, so these need no virtual call. That spares a program the code for all other
// types.
#define PUTS(Type)                                                                                  \
  template <>                                                                                       \
  auto num_put<char>::put(iter_type to, ios_base& format, char fill, Type value) const->iter_type { \
    return num_put::do_put(to, format, fill, value);                                                \
  }
#define GETS(Type)                                                                                   \
  template <>                                                                                        \
  auto num_get<char>::get(iter_type from, iter_type end, ios_base& format, ios_base::iostate& state, \
                          Type& value) const->iter_type {                                            \
    return num_get::do_get(from, end, format, state, value);                                         \
  }
#define BOTH(Type) PUTS(Type) GETS(Type)
BOTH(bool)
BOTH(long)
BOTH(unsigned long)
BOTH(long long)
BOTH(unsigned long long)
BOTH(double)
BOTH(long double)
PUTS(const void*)
GETS(void*)
GETS(unsigned short)
GETS(unsigned)
GETS(float)

template <>
void __convert_to_v(const char* text, float& value, ios_base::iostate& state, const __c_locale&) noexcept {
  convert(text, value, state, strtof);
}
template <>
void __convert_to_v(const char* text, double& value, ios_base::iostate& state, const __c_locale&) noexcept {
  convert(text, value, state, strtod);
}
template <>
void __convert_to_v(const char* text, long double& value, ios_base::iostate& state,
                    const __c_locale&) noexcept {
  convert(text, value, state, strtold);
}

// Stage 1 of [facet.num.put.virtuals].
void __num_base::_S_format_float(const ios_base& format, char* pattern, char length) noexcept {
  const ios_base::fmtflags flags = format.flags();
  const bool fixed = (flags & ios_base::fixed) != 0;
  const char letter = (flags & ios_base::scientific) != 0 ? (fixed ? 'a' : 'e') : fixed ? 'f' : 'g';
  *pattern++ = '%';
  if ((flags & ios_base::showpos) != 0) *pattern++ = '+';
  if ((flags & ios_base::showpoint) != 0) *pattern++ = '#';
  if (letter != 'a') *pattern++ = '.', *pattern++ = '*';
  if (length != 0) *pattern++ = length;
  *pattern++ = (flags & ios_base::uppercase) != 0 && letter != 'f' ? static_cast<char>(letter - 32) : letter;
  *pattern = 0;
}

template <>
auto time_put<char>::put(iter_type to, ios_base&, char, const tm* date, const char* first,
                         const char* last) const -> iter_type {
  char text[256];
  return __write(to, text, static_cast<int>(strftime(text, sizeof text, string(first, last).c_str(), date)));
}

template <>
istream& istream::getline(char* to, streamsize size, char last) {
  return plain(*this).getline(to, size, last), *this;
}
template <>
istream& istream::ignore(streamsize count, int_type last) {
  return waitsForKey(*this) || plain(*this).ignore(count, last), *this;
}
template <>
istream& istream::ignore(streamsize count) {
  return waitsForKey(*this) || plain(*this).ignore(count), *this;
}
template <>
istream& istream::ignore() {
  return ignore(1);
}
template <>
int istream::get() {
  return waitsForKey(*this) ? traits_type::eof() : plain(*this).get();
}

template <>
istream& operator>>(istream& stream, string& word) {
  return plain(stream) >> plain(word), stream;
}
template <>
istream& getline(istream& stream, string& line, char last) {
  return getline(plain(stream), plain(line), last), stream;
}
void __istream_extract(istream& stream, char* to, streamsize size) {
  __istream_extract(plain(stream), to, size);
}

template <>
streamsize __copy_streambufs_eof(streambuf* from, streambuf* to, bool& isAtEnd) {
  return __copy_streambufs_eof(reinterpret_cast<PlainBuffer*>(from), reinterpret_cast<PlainBuffer*>(to),
                               isAtEnd);
}

// The file of an `ofstream`, over the model of `fopen`.
__basic_file<char>::__basic_file(__c_lock*) noexcept : _M_cfile(nullptr), _M_cfile_created(false) {}
__basic_file<char>::~__basic_file() { close(); }
bool __basic_file<char>::is_open() const noexcept { return _M_cfile != nullptr; }
// Only opening a file to append to it is modelled. Any other seek is refused by this name.
streamoff seekInFile() __asm__("fseek");
streamoff __basic_file<char>::seekoff(streamoff offset, ios_base::seekdir from) noexcept {
  return offset == 0 && from == ios_base::end ? 0 : seekInFile();
}

__basic_file<char>* __basic_file<char>::open(const char* path, ios_base::openmode mode, int) {
  return is_open() ? nullptr : (_M_cfile = fopen(path, (mode & ios_base::in) != 0 ? "r" : "w"), this);
}

__basic_file<char>* __basic_file<char>::close() {
  return is_open() ? (fclose(_M_cfile), _M_cfile = nullptr, this) : nullptr;
}

streamsize __basic_file<char>::xsputn(const char* bytes, streamsize count) {
  return static_cast<streamsize>(fwrite(bytes, 1, static_cast<size_t>(count), _M_cfile));
}

streamsize __basic_file<char>::xsputn_2(const char* first, streamsize count, const char* second,
                                        streamsize more) {
  const streamsize done = xsputn(first, count);
  return done + xsputn(second, more);
}

}  // namespace std
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name)
