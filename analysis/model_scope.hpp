// What a cat model looks for. Its text cannot say, so it is tried on a few tiny tests.
#pragma once

#include <memory>

#include "axiomatic/cat/model.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// Finds whether a model that has just been compiled makes each kind of race undefined, between two threads
/// that do nothing else.
std::shared_ptr<const cat::Model> withScope(cat::Model model);

/// The file of a model for which `isShippedModel` holds. Like the built-in models, it runs operands from left
/// to right unless it `leavesUnsequenced`.
std::shared_ptr<const cat::Model> shippedCatModel(std::string_view name,
                                                  const cat::ModelSettings& settings = {},
                                                  bool leavesUnsequenced = false);

/// How tests must be read for it.
ParseSemantics readingUnder(const std::shared_ptr<const cat::Model>& model);

}  // namespace fencepost
