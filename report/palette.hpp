#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fencepost {

enum class Tone : std::uint8_t { Good, Bad, Open, Strong, Faint };

/// Marks text with a terminal's escape codes, or leaves it plain.
struct Palette {
  bool coloured = false;
  std::string operator()(Tone tone, std::string_view text) const;
};

}  // namespace fencepost
