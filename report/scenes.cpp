#include "report/scenes.hpp"

#include "axiomatic/cat/explain.hpp"

namespace fencepost {

Scene sceneUnder(const Program& program, AnnotatedExecution annotated, const SearchOptions& search,
                 const ArrowKinds& kinds) {
  if (search.cat) cat::addRelations(*search.cat, program, annotated);
  return sceneOf(program, annotated, search.model, kinds);
}

}  // namespace fencepost
