// Command lines that are wrong in a common way, and what was meant.
#pragma once

#include <string>
#include <vector>

namespace fencepost {

/// Nothing if there is no such mistake in `arguments`, which end before any `--`.
std::string remedyFor(const std::vector<std::string>& arguments, const std::vector<std::string>& commands);

}  // namespace fencepost
