#pragma once

#include "cli/options.hpp"

namespace fencepost {

/// The suffix of `-o` in lower case, or `.dot` without `-o`. Throws `CommandError` for one that cannot be
/// drawn.
std::string pictureSuffix(const Options& options);

/// Writes DOT to standard output, or the files that `-o` asks for, and says what it wrote. Images of
/// several scenes go into numbered files.
void writePictures(const Options& options, std::string_view title, const std::vector<Scene>& scenes);

}  // namespace fencepost
