// The memory model that the command line names.
#pragma once

#include "cli/options.hpp"

namespace fencepost {

/// Reads the cat files that `options.modelNames` and its flags call for, and fills in its models.
void resolveModels(Options& options, bool takesCat);

/// A scene of `annotated`, with the relations of the search's model.
Scene sceneUnder(const Program& program, AnnotatedExecution annotated, const SearchOptions& search,
                 const ArrowKinds& kinds);

}  // namespace fencepost
