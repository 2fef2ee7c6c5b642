#include "report/scenes.hpp"

#include <fmt/format.h>

#include "axiomatic/cat/explain.hpp"
#include "report/reasons.hpp"

namespace fencepost {

Scene sceneUnder(const Program& program, AnnotatedExecution annotated, const SearchOptions& search,
                 const SceneOptions& options) {
  if (search.cat) cat::addRelations(*search.cat, program, annotated);
  if (annotated.violation)
    annotated.cause = fmt::format("{}", fmt::join(cycleOf(program, annotated).reasons, " "));
  if (!annotated.faults.empty() && !search.cat && !program.usesLibraries())
    annotated.cause = releaseSequenceNote(program, annotated, search.model);
  return sceneOf(program, annotated, search.model, options);
}

}  // namespace fencepost
