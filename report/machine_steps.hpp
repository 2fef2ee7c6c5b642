#pragma once

#include "explorer/search.hpp"
#include "viz/page.hpp"

namespace fencepost {

/// Gives the picture of `annotated` a run of the store-buffer machine, or says why there is none.
void addMachineSteps(const Program& program, const AnnotatedExecution& annotated, const SearchOptions& search,
                     Page::Picture& picture);

}  // namespace fencepost
