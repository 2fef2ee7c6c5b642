#pragma once

#include <cstdint>

namespace fencepost {

/// The right operand of `Operator::FloatCharacter`.
struct FloatFormat {
  std::uint16_t index;       ///< Of the character. Those past the end are 0.
  std::int16_t precision;    ///< Negative for the default.
  std::uint16_t conversion;  ///< One of `aAeEfFgG`.
  std::uint8_t alternative;  ///< The flag `#`.
  std::uint8_t isLong;       ///< The modifier `L`.
};

}  // namespace fencepost
