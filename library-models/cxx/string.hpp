// libstdc++'s `std::string`, as far as its binary interface fixes it.
#pragma once

#include "library-models/parts.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
namespace std {

template <class>
struct char_traits;
template <class>
class allocator;

inline namespace __cxx11 {

template <class Letter, class Traits, class Allocator>
struct basic_string {
  using Word = fencepost::runtime::Word;

  Letter* data = local;
  Word size = 0;
  union {
    Letter local[16];
    Word capacity;
  };

  explicit basic_string(const Letter* text) {
    for (*data = 0; *text != 0; ++text) append(*text);
  }
  basic_string(const basic_string&) = delete;
  basic_string& operator=(const basic_string&) = delete;
  ~basic_string() {
    if (data != local) ::operator delete(data);
  }

  void append(Letter letter) {
    if (size == (data == local ? 15 : capacity)) {
      auto* larger = static_cast<Letter*>(::operator new(2 * size + 1));
      __builtin_memmove(larger, data, size);
      if (data != local) ::operator delete(data);
      data = larger;
      capacity = 2 * size;
    }
    data[size] = letter;
    data[++size] = 0;
  }
};

}  // namespace __cxx11

using string = basic_string<char, char_traits<char>, allocator<char>>;

}  // namespace std
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
