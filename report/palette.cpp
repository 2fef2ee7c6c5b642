#include "report/palette.hpp"

#include <array>

#include <fmt/format.h>

namespace fencepost {

std::string Palette::operator()(Tone tone, std::string_view text) const {
  constexpr std::array codes{"1;32", "1;31", "1;33", "1", "2"};
  return coloured ? fmt::format("\x1B[{}m{}\x1B[0m", codes.at(static_cast<std::size_t>(tone)), text)
                  : std::string(text);
}

}  // namespace fencepost
