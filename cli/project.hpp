// The flags and further sources of a C or C++ program, from `--`, `--with` and `-p`.
#pragma once

#include "cli/options.hpp"
#include "frontend/load.hpp"

namespace fencepost {

/// Throws `InputError`.
Project projectOf(const std::string& path, const Options& options);

}  // namespace fencepost
