#pragma once

#include "explorer/search.hpp"
#include "viz/scene.hpp"

namespace fencepost {

/// A scene of `annotated`, with the relations of the search's model.
Scene sceneUnder(const Program& program, AnnotatedExecution annotated, const SearchOptions& search,
                 const SceneOptions& options);

}  // namespace fencepost
