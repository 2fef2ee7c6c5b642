#include "base/counts.hpp"

#include <array>

#include <fmt/format.h>

namespace fencepost {

std::string grouped(std::uint64_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string spelledOut(std::uint64_t number) {
  constexpr std::array words{"zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"};
  return number < words.size() ? words.at(number) : grouped(number);
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(number), noun, number == 1 ? "" : "s");
}

}  // namespace fencepost
