// Counts as people read them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fencepost {

/// `1,048,576`
std::string grouped(std::uint64_t number);
/// `five`, but `12`
std::string spelledOut(std::uint64_t number);
/// `1 execution`, `2 executions`
std::string counted(std::uint64_t number, std::string_view noun);

}  // namespace fencepost
