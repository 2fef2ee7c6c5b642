// What a cat model says about one execution, for a person.
#pragma once

#include "axiomatic/annotated_execution.hpp"
#include "axiomatic/cat/model.hpp"

namespace fencepost::cat {

/// The check that forbids the execution, with its shortest cycle, or nothing if some choice of orders is
/// allowed. Among the choices, it takes one that gets furthest through the model.
std::optional<Violation> violationOf(const Model& model, const Program& program, const Execution& execution);

/// Gives the exhibit the model's own relations.
void addRelations(const Model& model, const Program& program, AnnotatedExecution& annotated);

}  // namespace fencepost::cat
