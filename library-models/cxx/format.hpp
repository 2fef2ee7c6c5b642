// libstdc++'s `std::ios_base`, and after it the members of `std::basic_ios`, as its binary interface fixes
// them.
#pragma once

#include "library-models/parts.hpp"

namespace fencepost::runtime {

class StandardBuffer;
struct Letters;

struct Format {
  /// What `iword` and `pword` give.
  struct Slot {
    Byte* pointer;
    long number;
  };
  static constexpr int mostSlots = 8;
  static constexpr int decimalAndSkipping = 2 | 4096;

  Word table = 0;
  long precision = 6;
  long width = 0;
  int flags = decimalAndSkipping;
  int exceptions = 0;
  int state = 0;
  Byte* callbacks = nullptr;
  Slot spare{};
  Slot ownSlots[mostSlots]{};
  int slotCount = 0;
  Slot* slots = nullptr;
  Word locale = 0;
  Word tie = 0;
  Byte fill = ' ';
  bool hasFill = true;
  const StandardBuffer* buffer = nullptr;
  const Letters* facets[3]{};  ///< Those for numbers need only be there.
};
static_assert(__builtin_offsetof(Format, locale) == 208 && __builtin_offsetof(Format, buffer) == 232);

/// The `std::ctype<char>` of the "C" locale.
extern const Letters letters PRIMITIVE("ctype");

}  // namespace fencepost::runtime
