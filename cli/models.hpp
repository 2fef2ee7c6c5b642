// The memory model that the command line names.
#pragma once

#include "cli/options.hpp"

namespace fencepost {

/// The names that `--model` takes, for a message, with commas between them.
std::string modelList(bool takesCat);

/// Reads the cat files that `options.modelNames` and its flags call for, and fills in its models.
void resolveModels(Options& options, bool takesCat);

}  // namespace fencepost
