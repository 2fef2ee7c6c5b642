#pragma once

#include <cstdint>

namespace fencepost {

/// What a result comes to. An error that was found counts even if the search is incomplete.
enum class Status : std::uint8_t { Ok, Failed, Incomplete };

}  // namespace fencepost
