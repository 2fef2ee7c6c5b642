// The classes of characters in the "C" locale, with glibc's bits, which its macros and libstdc++ test.
#pragma once

namespace fencepost::runtime {

enum Class : unsigned short {
  Blank = 1,
  Control = 2,
  Punctuation = 4,
  Alphanumeric = 8,
  Upper = 0x100,
  Lower = 0x200,
  Letter = 0x400,
  Digit = 0x800,
  HexDigit = 0x1000,
  Space = 0x2000,
  Printable = 0x4000,
  Graphic = 0x8000,
};

constexpr unsigned short classOf(int c) {
  if (c < 0 || c > 127) return 0;
  if (c == ' ') return Blank | Space | Printable;
  if (c < ' ' || c == 127) return Control | (c >= '\t' && c <= '\r' ? Space : 0) | (c == '\t' ? Blank : 0);
  const int lower = c | 32;
  int bits = Punctuation;
  if (c >= '0' && c <= '9') bits = Alphanumeric | Digit | HexDigit;
  if (lower >= 'a' && lower <= 'z')
    bits = Alphanumeric | Letter | (c == lower ? Lower : Upper) | (lower <= 'f' ? HexDigit : 0);
  return static_cast<unsigned short>(bits | Printable | Graphic);
}

/// From -128 to 255.
inline constexpr struct Classes {
  unsigned short of[384] = {};
  constexpr Classes() {
    for (int c = 0; c < 128; ++c) of[128 + c] = classOf(c);
  }
} classes;
inline constexpr const unsigned short* classTable = classes.of + 128;

inline bool is(int c, Class wanted) { return (classTable[c] & wanted) != 0; }

}  // namespace fencepost::runtime
